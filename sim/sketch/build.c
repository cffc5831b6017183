#include "sim/sketch/build.h"

#include <string.h>

#include "sim/base/file.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/fingerprint.h"
#include "sim/sketch/prototypes.h"

static void add_flags(const build_t *build, list_t *words, list_t flags, language_t language)
{
    for (size_t i = 0; i < flags.count; i++) {
        const char *flag = flags.items[i];
        bool is_for_other = string_starts(flag, "-std=") &&
                            language != (strstr(flag, "++") ? LANGUAGE_CPP : LANGUAGE_C);
        list_add(build->arena, words, is_for_other ? NULL : flag);
    }
}

static list_t core_command(const build_t *build, list_t flags)
{
    list_t words = {0};
    list_add(build->arena, &words, build->core->compiler);
    for (size_t i = 0; i < flags.count; i++) {
        bool is_removed = list_have(build->recipe->removed_flags, flags.items[i]);
        list_add(build->arena, &words, is_removed ? NULL : flags.items[i]);
    }
    return words;
}

job_t build_job(const build_t *build, const char *source, bool is_own, list_t includes)
{
    static const char *const names[] = {"assembler-with-cpp", "c", "c++"};
    arena_t *arena = build->arena;
    language_t language = source_language(source);
    bool is_tabs = source == build->joined_tabs;
    job_t job = {
        .words = core_command(build, build->core->flags[language]),
        .source = source,
        .folder = is_own ? build->workshop.own : build->shared,
        .salt = build->salt + (is_tabs ? build->tabs_salt : 0),
    };
    list_t *words = &job.words;
    add_flags(build, words, build->recipe->flags.compile, language);
    add_flags(build, words, is_own ? build->recipe->own_flags.compile : (list_t){0}, language);
    // The seed makes the same source give the same bytes. DWARF changes no code.
    list_add_all(
        arena, words,
        LIST("-H", "-fno-working-directory", arena_printf(arena, "-frandom-seed=%s", source)));
    list_add(arena, words, language == LANGUAGE_ASSEMBLY ? NULL : "-gdwarf-4");
    if (is_tabs) {
        list_add_all(arena, words, LIST("-iquote", build->recipe->folder));
    }
    list_t folders = {0};
    list_add(arena, &folders, build->core->folder);
    list_add(arena, &folders, build->core->variant);
    list_add_all(arena, &folders, includes);
    for (size_t i = 0; i < folders.count; i++) {
        list_add_all(arena, words, LIST("-I", folders.items[i]));
    }
    list_add_all(arena, words, LIST("-x", names[language], source));
    return job;
}

static job_t with_output(arena_t *arena, job_t job, const char *step, const char *extension)
{
    list_add_all(arena, &job.words, LIST(step, "-o", JOB_OUTPUT));
    job.extension = extension;
    return job;
}

static bool run(const build_t *build, job_t *jobs, size_t count)
{
    if (!jobs_run(&build->workshop, jobs, count, build->problem)) {
        return false;
    }
    list_t logs = {0};
    for (size_t i = 0; i < count; i++) {
        list_add_new(build->arena, &logs, jobs[i].has_failed ? jobs[i].log : NULL);
    }
    return logs.count == 0 || FAIL(build->problem, "the sketch does not build:\n%s",
                                   list_join(build->arena, logs, "\n"));
}

// The job that compiles the tabs, from the preprocessor's output and the prototypes.
static bool plan_tabs(const build_t *build, job_t *job)
{
    arena_t *arena = build->arena;
    job_t whole = build_job(build, build->joined_tabs, true, build->includes);
    job_t preprocess = with_output(arena, whole, "-E", ".ii");
    if (!run(build, &preprocess, 1)) {
        return false;
    }
    const char *text = cache_read(arena, preprocess.output);
    text = prototypes_add(arena, text ? text : "", build->tabs.items[0]);
    const char *path = arena_printf(arena, "%s.ii", build->joined_tabs);
    fingerprint_t contents = {build->salt};
    fingerprint_add_text(&contents, text);

    *job = build_job(build, build->joined_tabs, true, (list_t){0});
    job->words.items[job->words.count - 2] = "c++-cpp-output";
    job->words.items[job->words.count - 1] = path;
    job->salt = contents.hash;
    *job = with_output(arena, *job, "-c", ".o");
    return cache_write(arena, path, text, build->problem);
}

typedef struct {
    job_t *jobs;
    size_t count;
} batch_t;

static void plan(const build_t *build, batch_t *batch, const char *source, bool is_own,
                 list_t includes)
{
    batch->jobs[batch->count++] =
        with_output(build->arena, build_job(build, source, is_own, includes), "-c", ".o");
}

// Takes the next `count` objects, and adds them or an archive of them to what is linked.
static bool gather(const build_t *build, const job_t **next, size_t count, bool is_archived,
                   list_t *linked)
{
    arena_t *arena = build->arena;
    list_t objects = {0};
    for (size_t i = 0; i < count; i++) {
        list_add(arena, &objects, (*next)++->output);
    }
    if (!is_archived || count == 0) {
        list_add_all(arena, linked, objects);
        return true;
    }
    job_t archive = {.folder = build->shared, .extension = ".a"};
    list_add_all(arena, &archive.words,
                 LIST(arena_printf(arena, "%s-ar", build->core->compiler), "rcsD", JOB_OUTPUT));
    list_add_all(arena, &archive.words, objects);
    bool ok = run(build, &archive, 1);
    list_add(arena, linked, archive.output);
    return ok;
}

static const char *link_image(const build_t *build, list_t inputs)
{
    arena_t *arena = build->arena;
    job_t job = {.words = core_command(build, build->core->link_flags),
                 .folder = build->workshop.own,
                 .extension = ".elf",
                 .slot = "image",
                 .salt = build->salt};
    list_t libraries = {0};
    list_t flags = job.words;
    list_add_all(arena, &flags, build->recipe->flags.link);
    list_add_all(arena, &flags, build->recipe->own_flags.link);
    job.words = (list_t){0};
    for (size_t i = 0; i < flags.count; i++) {
        bool is_library = string_starts(flags.items[i], "-l") || strstr(flags.items[i], ",-l");
        list_add(arena, is_library ? &libraries : &job.words, flags.items[i]);
    }
    for (size_t i = 0; i < build->library_count; i++) {
        const char *compiled = build->libraries[i].compiled;
        job.salt += compiled ? watch_stamp(build->workshop.watch, compiled) : 0;
    }
    list_add_all(arena, &job.words,
                 LIST("-gdwarf-4", "-frandom-seed=image", "-o", JOB_OUTPUT, "-Wl,--start-group"));
    list_add_all(arena, &job.words, inputs);
    list_add(arena, &job.words, "-Wl,--end-group");
    list_add_all(arena, &job.words, libraries);
    if (run(build, &job, 1)) {
        return job.output;
    }
    const char *region = string_match(arena, job.log, "(?:within|fit in) region .(text|data)");
    if (region) {
        problem_set(build->problem, "the sketch is too big for the %s of an %s",
                    strcmp(region, "text") == 0 ? "flash" : "RAM", build->core->chip);
    }
    return NULL;
}

static list_t sources_under(const build_t *build, const char *folder)
{
    return folder ? source_filter(build->arena, watch_tree(build->workshop.watch, folder, NULL))
                  : (list_t){0};
}

// First, since mistakes are mostly here. The tabs take their place by the name NAME.ino.cpp.
static bool compile_own(const build_t *build, list_t *linked)
{
    arena_t *arena = build->arena;
    const char *tabs_name =
        build->joined_tabs ? arena_printf(arena, "%s.cpp", build->tabs.items[0]) : NULL;
    list_t sources = {0};
    list_add(arena, &sources, tabs_name);
    list_add_all(arena, &sources, build->sources);
    source_sort(&sources);
    batch_t batch = {.jobs = ARENA_ARRAY(arena, job_t, sources.count)};
    for (size_t i = 0; i < sources.count; i++) {
        if (sources.items[i] != tabs_name) {
            plan(build, &batch, sources.items[i], true, build->includes);
        } else if (!plan_tabs(build, &batch.jobs[batch.count++])) {
            return false;
        }
    }
    return run(build, batch.jobs, batch.count) &&
           gather(build, &(const job_t *){batch.jobs}, batch.count, false, linked);
}

const char *build_compile(build_t *build)
{
    list_t linked = {0};
    if (!compile_own(build, &linked)) {
        return NULL;
    }
    list_t variant = sources_under(build, build->core->variant);
    list_t core = sources_under(build, build->core->folder);
    size_t count = variant.count + core.count;
    for (size_t i = 0; i < build->library_count; i++) {
        count += build->libraries[i].sources.count;
    }
    batch_t batch = {.jobs = ARENA_ARRAY(build->arena, job_t, count)};
    for (size_t i = 0; i < build->library_count; i++) {
        for (size_t j = 0; j < build->libraries[i].sources.count; j++) {
            plan(build, &batch, build->libraries[i].sources.items[j], false, build->needs[i][j]);
        }
    }
    for (size_t i = 0; i < variant.count + core.count; i++) {
        plan(build, &batch, i < variant.count ? variant.items[i] : core.items[i - variant.count],
             false, (list_t){0});
    }
    bool ok = run(build, batch.jobs, batch.count);
    const job_t *next = batch.jobs;
    for (size_t i = 0; ok && i < build->library_count; i++) {
        const library_t *library = &build->libraries[i];
        ok = gather(build, &next, library->sources.count,
                    library->is_archived || build->recipe->is_platformio, &linked);
        list_add(build->arena, &linked, library->compiled);
    }
    ok = ok && gather(build, &next, variant.count, false, &linked) &&
         gather(build, &next, core.count, true, &linked);
    return ok ? link_image(build, linked) : NULL;
}
