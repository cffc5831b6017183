#include "sim/sketch/libraries.h"

#include <ctype.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/sketch/properties.h"

// A library's points, by the rules in arduino-cli's "Sketch build process". Each kind outweighs the
// next. The sketch's own libraries have no such rule, and come after those that were given.
#define POINTS_GIVEN 1000000
#define POINTS_COMPATIBLE 100000
#define POINTS_OF_PROJECT 1000
#define POINTS_FOR_AVR 10

typedef struct {
    const library_search_t *search;
    const char *header;
    bool is_loose;
    long points;
    const char *folder, *path; // of the best so far
} contest_t;

static properties_t read_properties(watch_t *watch, const char *folder)
{
    properties_t properties = {.arena = watch->arena};
    properties_read(&properties,
                    watch_read(watch, path_in(watch->arena, folder, "library.properties"), NULL));
    return properties;
}

static const char *simplified(arena_t *arena, const char *name)
{
    char *simple = arena_printf(arena, "%s", name);
    for (char *at = simple; *at; at++) {
        *at = (char)(isalnum((unsigned char)*at) || strchr(".-", *at) ? tolower((unsigned char)*at)
                                                                      : '_');
    }
    return simple;
}

static long points_for_name(const char *name, const char *stem)
{
    const char *found = strstr(name, stem);
    if (found == name) {
        const char *rest = name + strlen(stem);
        if (!*rest || strcmp(rest, "-main") == 0) {
            return *rest ? 500 : 600;
        }
        return strcmp(rest, "-master") == 0 ? 400 : 300;
    }
    if (!found) {
        return 0;
    }
    return strcmp(name + strlen(name) - strlen(stem), stem) == 0 ? 200 : 100;
}

static const char *find_header(const contest_t *contest, const char *folder)
{
    watch_t *watch = contest->search->watch;
    list_t insides = LIST("/src", "", "/include");
    for (size_t i = 0; i < insides.count; i++) {
        const char *inside = arena_printf(watch->arena, "%s%s", folder, insides.items[i]);
        const char *path = contest->is_loose ? watch_find_loosely(watch, inside, contest->header)
                                             : path_in(watch->arena, inside, contest->header);
        if (path && watch_is_file(watch, path)) {
            return path;
        }
    }
    return NULL;
}

// Returns whether it has the header.
static bool consider(contest_t *contest, const char *folder, long points)
{
    arena_t *arena = contest->search->watch->arena;
    const char *path = find_header(contest, folder);
    if (!path) {
        return false;
    }
    properties_t properties = read_properties(contest->search->watch, folder);
    const char *name = properties_get(&properties, "name");
    name = name ? name : path_name(folder);
    list_t architectures = list_split(arena, properties_get(&properties, "architectures"), ",");
    if (list_have(architectures, "avr")) {
        points += POINTS_COMPATIBLE + POINTS_FOR_AVR;
    } else if (architectures.count == 0 || list_have(architectures, "*")) {
        points += POINTS_COMPATIBLE;
    }
    const char *stem = simplified(arena, path_stem(arena, path));
    long by_name = points_for_name(simplified(arena, name), stem);
    long by_folder = points_for_name(simplified(arena, path_name(folder)), stem);
    points += by_name + by_folder == 1200 ? 700 : (by_name > by_folder ? by_name : by_folder);

    list_t ignored = contest->search->recipe->ignored_libraries;
    // Of equals, the shorter name is the nearer to the header's.
    bool is_better = !contest->folder || points > contest->points ||
                     (points == contest->points &&
                      strlen(path_name(folder)) < strlen(path_name(contest->folder)));
    if (is_better && !list_have(ignored, name) && !list_have(ignored, path_name(folder))) {
        contest->points = points;
        contest->folder = folder;
        contest->path = path;
    }
    return true;
}

// A place is a library, or a folder of them.
static void consider_place(contest_t *contest, const char *place, long points)
{
    list_t entries = watch_list(contest->search->watch, place);
    if (entries.count == 0 || consider(contest, place, points)) {
        return;
    }
    for (size_t i = 0; i < entries.count; i++) {
        if (!recipe_is_aside(entries.items[i]) && path_is_folder(entries.items[i])) {
            consider(contest, entries.items[i], points);
        }
    }
}

const char *libraries_choose(const library_search_t *search, const char *header, bool is_loose,
                             library_t *library)
{
    arena_t *arena = search->watch->arena;
    contest_t contest = {.search = search, .header = header, .is_loose = is_loose};
    for (size_t i = 0; !contest.folder && i < search->given.count; i++) {
        consider_place(&contest, search->given.items[i], POINTS_GIVEN);
    }
    installed_t installed = installed_find(search->watch);
    list_t users = {0};
    for (size_t i = 0; i < installed.sketchbooks.count; i++) {
        list_add(arena, &users, path_in(arena, installed.sketchbooks.items[i], "libraries"));
        consider_place(&contest, users.items[i], 4);
    }
    list_t places = search->recipe->library_places;
    for (size_t i = 0; i < places.count; i++) {
        long rank = places.count - i < 50 ? (long)(places.count - i) : 50;
        if (!list_have(users, places.items[i])) {
            consider_place(&contest, places.items[i], POINTS_OF_PROJECT * rank);
        }
    }
    for (size_t i = 0; i < search->core->libraries.count; i++) {
        consider_place(&contest, search->core->libraries.items[i], i == 0 ? 3 : 2);
    }
    for (size_t i = 0; i < installed.data.count; i++) {
        consider_place(&contest, path_in(arena, installed.data.items[i], "libraries"), 1);
    }
    consider_place(&contest, DEBIAN_ARDUINO "/libraries", 1);
    consider_place(&contest, path_in(arena, installed.platformio, "lib"), 0);
    if (contest.folder) {
        *library = library_open(search, contest.folder, contest.path);
    }
    return contest.path;
}

static bool is_not_aside(watch_t *watch, const char *folder)
{
    (void)watch;
    return !recipe_is_aside(folder);
}

library_t library_open(const library_search_t *search, const char *folder, const char *header_path)
{
    watch_t *watch = search->watch;
    arena_t *arena = watch->arena;
    library_t library = {.folder = folder};
    const char *sources = path_in(arena, folder, "src");
    const char *headers = path_in(arena, folder, "include");
    bool has_headers_apart = watch_list(watch, headers).count > 0 &&
                             (search->recipe->is_platformio || path_is_under(header_path, headers));
    list_t files = {0};
    if (path_is_under(header_path, sources) || (has_headers_apart && path_is_folder(sources))) {
        files = watch_tree(watch, sources, NULL);
    } else {
        sources = folder;
        const char *utility = path_in(arena, folder, "utility");
        library.utility = watch_list(watch, utility).count > 0 ? utility : NULL;
        list_t all = watch_list(watch, folder);
        list_add_all(arena, &all, watch_list(watch, utility));
        // PlatformIO takes every folder, but in a library that was made for Arduino.
        if (search->recipe->is_platformio && read_properties(watch, folder).keys.count == 0) {
            all = watch_tree(watch, folder, is_not_aside);
        }
        for (size_t i = 0; i < all.count; i++) { // a demonstration may lie among them
            list_add(arena, &files,
                     source_entry(watch, all.items[i]) == ENTRY_NONE ? all.items[i] : NULL);
        }
    }
    library.sources = source_filter(arena, files);
    list_add(arena, &library.includes, has_headers_apart ? headers : NULL);
    list_add(arena, &library.includes, sources);

    properties_t properties = read_properties(watch, folder);
    library.is_archived = list_have(properties_get_all(&properties, "dot_a_linkage"), "true");
    list_t precompiled = properties_get_all(&properties, "precompiled");
    list_t archives = list_have(precompiled, "true") || list_have(precompiled, "full")
                          ? watch_list(watch, path_in(arena, sources, search->core->chip))
                          : (list_t){0};
    for (size_t i = 0; i < archives.count; i++) {
        if (path_has_extension(archives.items[i], ".a")) {
            library.compiled = archives.items[i];
            library.sources = list_have(precompiled, "full") ? (list_t){0} : library.sources;
        }
    }
    return library;
}
