// As in the IDE, each source is preprocessed until it misses no header, and each header that it
// misses adds a library, whose sources follow.
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "sim/base/file.h"
#include "sim/sketch/build.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/fingerprint.h"

#define AVR_LIBC_HEADERS "/usr/lib/avr/include"
#define STEPS_UP "/_/_/_/_" // room for a name that starts with ../

static bool add_library(build_t *build, library_t library)
{
    for (size_t i = 0; i < build->library_count; i++) {
        if (strcmp(build->libraries[i].folder, library.folder) == 0) {
            return false;
        }
    }
    if (build->library_count == MAX_LIBRARIES) {
        return false;
    }
    list_t sources = {0};
    for (size_t i = 0; i < library.sources.count; i++) {
        const char *source = library.sources.items[i];
        list_add(build->arena, &sources, list_have(build->sources, source) ? NULL : source);
    }
    library.sources = sources;
    build->libraries[build->library_count++] = library;
    list_add_all(build->arena, &build->includes, library.includes);
    return true;
}

// Makes `name` stand for the header at `path`, by a small one that includes it.
static bool add_alias(build_t *build, const char *name, const char *path)
{
    arena_t *arena = build->arena;
    if (name[0] == '/' || string_match(arena, name, "(?:\\.\\./.*){5}|[^.]/\\.\\./")) {
        return false;
    }
    fingerprint_t key = {0};
    fingerprint_add_text(&key, name);
    fingerprint_add_text(&key, path);
    const char *folder = arena_printf(arena, "%s/%016" PRIx64 STEPS_UP, build->shared, key.hash);
    const char *alias = path_in(arena, folder, name);
    cache_make_folders(arena, path_folder(arena, alias));
    const char *ends = strchr(path, '"') ? "<>" : "\"\"";
    const char *text = arena_printf(arena, "#line 1 \"%s\"\n#include %c%s%c\n", path_name(path),
                                    ends[0], path, ends[1]);
    return cache_write(arena, alias, text, build->problem) &&
           list_add_new(arena, &build->includes, folder);
}

// Where the compiler looked, but as on Windows and macOS.
static const char *find_nearby(const build_t *build, const job_t *scan, bool is_local)
{
    arena_t *arena = build->arena;
    list_t folders = {0};
    const char *includer = string_match(arena, scan->log, "(?m)^(/.*):\\d+:\\d+: fatal error");
    list_add(arena, &folders, includer ? path_folder(arena, includer) : NULL);
    for (size_t i = 1; !is_local && i < scan->words.count; i++) {
        if (strcmp(scan->words.items[i - 1], "-I") == 0 &&
            !path_is_under(scan->words.items[i], build->workshop.cache)) {
            list_add(arena, &folders, scan->words.items[i]);
        }
    }
    list_add(arena, &folders, is_local ? NULL : AVR_LIBC_HEADERS);
    // Only a name in quotes is looked for beside the file that includes it.
    if (is_local && !strstr(scan->log, arena_printf(arena, "\"%s\"", scan->missing))) {
        return NULL;
    }
    const char *path = NULL;
    for (size_t i = 0; !path && i < folders.count; i++) {
        path = watch_find_loosely(build->workshop.watch, folders.items[i], scan->missing);
        // A wrapper may be named like the library's header that it includes.
        path = path && includer && strcmp(path, includer) == 0 ? NULL : path;
    }
    return path;
}

// People tell others to copy a folder of their clone to the sketchbook, or set include paths in an
// IDE. What has the header's name anywhere in the project is the last resort.
static const char *find_in_project(build_t *build, const char *header)
{
    arena_t *arena = build->arena;
    watch_t *watch = build->workshop.watch;
    list_t steps = list_split(arena, header, "/\\");
    list_t files = watch_tree(watch, build->recipe->folder, NULL);
    list_add_all(arena, &files, watch_tree(watch, build->recipe->top, NULL));
    for (size_t i = 0; steps.count > 0 && i < files.count; i++) {
        const char *path = files.items[i];
        if (strcasecmp(path_name(path), steps.items[steps.count - 1]) != 0 ||
            (strchr(header, '/') && header[0] != '.' && !strcasestr(path, header))) {
            continue;
        }
        const char *folder = path_folder(arena, path);
        if (strcmp(folder, build->recipe->folder) != 0 &&
            !path_is_under(build->recipe->main, folder) && !build->is_on_demand) {
            bool is_inside = list_have(LIST("src", "include"), path_name(folder));
            add_library(build, library_open(&build->search,
                                            is_inside ? path_folder(arena, folder) : folder, path));
        }
        if (build->core->fqbn && !path_is_under(path, build->recipe->folder)) {
            list_add(
                arena, &build->warnings,
                arena_printf(arena, "no library has %s, so it is taken from %s", header, folder));
        }
        return path;
    }
    return NULL;
}

static bool resolve(build_t *build, const job_t *scan)
{
    const char *header = scan->missing;
    library_t library;
    const char *path = find_nearby(build, scan, true);
    // A plain program's lcd.h is its own, whatever the sketchbook has.
    if (!path && !build->core->fqbn && !build->recipe->is_platformio) {
        path = find_in_project(build, header);
    }
    if (!path) {
        path = libraries_choose(&build->search, header, false, &library);
        if (path && add_library(build, library)) {
            return true;
        }
    }
    path = path ? path : find_nearby(build, scan, false);
    if (!path) {
        path = libraries_choose(&build->search, header, true, &library);
        if (path) {
            add_library(build, library);
        }
    }
    path = path ? path : find_in_project(build, header);
    if (path && add_alias(build, header, path)) {
        return true;
    }
    build->missing = header;
    return FAIL(build->problem, "the sketch does not build:\n%s", scan->log);
}

static job_t scan_job(const build_t *build, const char *source, const library_t *library)
{
    list_t includes = {0};
    list_add_all(build->arena, &includes, build->includes);
    list_add(build->arena, &includes, library ? library->utility : NULL);
    job_t job = build_job(build, source, !library, includes);
    list_add_all(build->arena, &job.words, LIST("-M", "-MF", "/dev/null"));
    return job;
}

// Returns a finished scan for each source, or NULL. Other errors are left for the compiler.
static job_t *scan_all(build_t *build, list_t sources, const library_t *library)
{
    job_t *scans = ARENA_ARRAY(build->arena, job_t, sources.count);
    // Sources tend to miss the same headers, so after a miss one goes ahead alone.
    for (size_t done = 0, end = 1; done < sources.count;) {
        for (size_t i = done; i < end; i++) {
            if (!scans[i].source || scans[i].missing) {
                scans[i] = scan_job(build, sources.items[i], library);
            }
        }
        if (!jobs_run(&build->workshop, scans + done, end - done, build->problem)) {
            return NULL;
        }
        while (done < end && !scans[done].missing) {
            done++;
        }
        bool has_missed = done < end;
        if (has_missed && !resolve(build, &scans[done])) {
            return NULL;
        }
        end = has_missed ? done + 1 : sources.count;
    }
    return scans;
}

// With only the folders that it takes headers from, its command is the same for other sketches.
static list_t folders_needed(const build_t *build, const job_t *scan, const library_t *library)
{
    list_t needed = {0};
    for (size_t i = 0; i < build->includes.count; i++) {
        const char *folder = build->includes.items[i];
        bool is_needed = path_is_under(folder, build->workshop.cache) || scan->has_failed;
        for (size_t j = 0; !is_needed && j < scan->headers.count; j++) {
            is_needed = path_is_under(scan->headers.items[j], folder);
        }
        list_add(build->arena, &needed, is_needed ? folder : NULL);
    }
    list_add(build->arena, &needed, library->utility);
    return needed;
}

// The sources that go with the project's headers: beside them, or elsewhere under their name.
static list_t demanded_sources(build_t *build, const job_t *scan, list_t included)
{
    arena_t *arena = build->arena;
    const recipe_t *recipe = build->recipe;
    list_t demanded = {0};
    for (size_t i = 0; i < scan->headers.count; i++) {
        const char *header = path_absolute(arena, scan->headers.items[i]);
        bool is_own = path_is_under(header, recipe->top);
        for (size_t j = 0; j < build->library_count; j++) {
            is_own &= !path_is_under(scan->headers.items[i], build->libraries[j].folder);
        }
        list_t candidates = {0};
        if (is_own) {
            candidates =
                source_filter(arena, watch_list(build->workshop.watch, path_folder(arena, header)));
            list_add_all(arena, &candidates, recipe->sources);
        }
        for (size_t j = 0; j < candidates.count; j++) {
            const char *source = candidates.items[j];
            if (strcasecmp(path_stem(arena, source), path_stem(arena, header)) == 0 &&
                !list_have(included, source) && !list_have(build->tabs, source) &&
                source_entry(build->workshop.watch, source) == ENTRY_NONE) {
                list_add(arena, &demanded, source);
                break;
            }
        }
    }
    return demanded;
}

static bool scan_own(build_t *build)
{
    arena_t *arena = build->arena;
    list_t pending = {0};
    list_t included = {0};
    list_add(arena, &pending, build->joined_tabs);
    list_add_all(arena, &pending, build->sources);
    while (pending.count > 0) {
        size_t count = pending.count;
        const job_t *scans = scan_all(build, pending, NULL);
        if (!scans) {
            return false;
        }
        pending = (list_t){0};
        for (size_t i = 0; build->is_on_demand && i < count; i++) {
            list_add_all(arena, &included, scans[i].headers);
            list_t more = demanded_sources(build, &scans[i], included);
            for (size_t j = 0; j < more.count; j++) {
                if (list_add_new(arena, &build->sources, more.items[j])) {
                    list_add(arena, &pending, more.items[j]);
                }
            }
        }
    }
    return true;
}

// -H lists nothing that -include brings in, so such a header is scanned by itself.
static bool scan_forced_headers(build_t *build)
{
    list_t flags = {0};
    list_add_all(build->arena, &flags, build->recipe->flags.compile);
    list_add_all(build->arena, &flags, build->recipe->own_flags.compile);
    for (size_t i = 1; i < flags.count; i++) {
        if (strcmp(flags.items[i - 1], "-include") != 0) {
            continue;
        }
        job_t scan = scan_job(build, "/forced.cpp", NULL);
        list_t words = {0};
        for (size_t j = 0; j < scan.words.count; j++) {
            const char *word = scan.words.items[j];
            j += strcmp(word, "-include") == 0;
            list_add(build->arena, &words,
                     word == scan.source        ? flags.items[i]
                     : strcmp(word, "-include") ? word
                                                : NULL);
        }
        scan.words = words;
        scan.source = flags.items[i];
        if (!jobs_run(&build->workshop, &scan, 1, build->problem)) {
            return false;
        }
        for (size_t j = 0; j < scan.headers.count; j++) {
            build->salt += watch_stamp(build->workshop.watch, scan.headers.items[j]);
        }
    }
    return true;
}

bool build_find_dependencies(build_t *build)
{
    if (!scan_forced_headers(build) || !scan_own(build)) {
        return false;
    }
    for (size_t i = 0; i < build->library_count; i++) {
        const library_t *library = &build->libraries[i];
        const job_t *scans = scan_all(build, library->sources, library);
        if (!scans) {
            return false;
        }
        build->needs[i] = ARENA_ARRAY(build->arena, list_t, library->sources.count);
        for (size_t j = 0; j < library->sources.count; j++) {
            build->needs[i][j] = folders_needed(build, &scans[j], library);
        }
    }
    return true;
}
