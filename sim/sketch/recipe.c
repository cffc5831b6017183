#include "sim/sketch/recipe.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/sketch/platform.h"

#define MAX_LEVELS_TO_TOP 5
#define MAX_LOOSE_SOURCES 200 // more than these are hardly one firmware

void recipe_describe_board(watch_t *watch, recipe_t *recipe)
{
    platform_t core;
    problem_t problem;
    if (!recipe->fqbn) {
        return;
    }
    if (platform_open(watch, recipe->fqbn, 0, &core, &problem)) {
        recipe->chip = core.chip;
        recipe->clock_hz = core.usual_clock_hz;
        return;
    }
    // Many a sketch builds for any board.
    recipe->fqbn = NULL;
    list_add(watch->arena, &recipe->warnings,
             arena_printf(watch->arena, "%s: its board is not used: %s", recipe->asked_in,
                          problem.message));
}

bool recipe_is_aside(const char *folder)
{
    list_t names = LIST("example", "examples", "extras", "test", "tests", "build", "node_modules");
    for (size_t i = 0; i < names.count; i++) {
        if (strcasecmp(path_name(folder), names.items[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool holds_own_sources(watch_t *watch, const char *folder)
{
    list_t files = watch_list(watch, folder);
    for (size_t i = 0; i < files.count; i++) {
        if (source_entry(watch, files.items[i]) != ENTRY_NONE) {
            return false;
        }
    }
    return !recipe_is_aside(folder) && strcasecmp(path_name(folder), "libraries") != 0;
}

// The last rule that matches the file, or a folder above it, decides.
static bool passes_rules(arena_t *arena, list_t rules, const char *relative)
{
    bool passes = rules.count == 0;
    for (size_t i = 0; i < rules.count; i++) {
        const char *pattern = string_match(arena, rules.items[i], "<(?:\\./)?(.*?)/?$");
        if (pattern &&
            (strcmp(pattern, ".") == 0 ||
             fnmatch(pattern, relative,
                     FNM_LEADING_DIR | (strstr(pattern, "**") ? 0 : FNM_PATHNAME)) == 0)) {
            passes = rules.items[i][0] == '+';
        }
    }
    return passes;
}

static void find_platformio_sources(watch_t *watch, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    list_t files = watch_tree(watch, recipe->folder, NULL);
    list_t tabs = {0};
    for (size_t i = 0; i < files.count; i++) {
        const char *file = files.items[i];
        const char *relative = file + strlen(recipe->folder) + 1;
        if (source_is_tab(file) && !strchr(relative, '/')) {
            list_add(arena, source_entry(watch, file) == ENTRY_SETUP ? &recipe->tabs : &tabs, file);
        } else if (passes_rules(arena, recipe->source_rules, relative)) {
            list_add(arena, &recipe->sources, file);
        }
    }
    list_add_all(arena, &recipe->tabs, tabs);
    recipe->sources = source_filter(arena, recipe->sources);
}

static void find_neighbours(watch_t *watch, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    const char *main = recipe->main;
    bool is_sketch = source_is_tab(main);
    recipe->is_loose = !is_sketch || strcmp(path_stem(arena, main), path_name(recipe->folder)) != 0;
    list_t files = watch_list(watch, recipe->folder);
    if (is_sketch) {
        list_add_all(arena, &files, watch_tree(watch, path_in(arena, recipe->folder, "src"), NULL));
    } else {
        files = watch_tree(watch, recipe->folder, holds_own_sources);
    }
    list_add(arena, source_is_sketch_code(watch, main) ? &recipe->tabs : &recipe->sources, main);
    bool is_program = recipe->is_loose && (!is_sketch || source_entry(watch, main) != ENTRY_NONE);
    for (size_t i = 0; i < files.count; i++) {
        const char *file = files.items[i];
        if (strcmp(file, main) == 0) {
            continue;
        }
        if (is_program && source_entry(watch, file) != ENTRY_NONE) {
            recipe->shares_folder = true;
        } else if (!source_is_tab(file)) {
            list_add(arena, &recipe->sources, file);
        } else if (is_sketch && strcmp(path_folder(arena, file), recipe->folder) == 0) {
            list_add(arena, &recipe->tabs, file);
        }
    }
    recipe->sources = source_filter(arena, recipe->sources);
    recipe->shares_folder |= recipe->is_loose && recipe->sources.count > MAX_LOOSE_SOURCES;
}

// The nearest folder that has .git, or else a README, which says less and must be nearer.
static const char *find_top(arena_t *arena, const char *folder)
{
    const char *home = getenv("HOME");
    list_t marks = LIST(".git", "README.md");
    for (size_t i = 0; i < marks.count; i++) {
        const char *at = folder;
        for (size_t level = 0;
             level < MAX_LEVELS_TO_TOP - 2 * i && at[1] && !(home && path_same_file(at, home));
             level++, at = path_folder(arena, at)) {
            if (access(path_in(arena, at, marks.items[i]), F_OK) == 0) {
                return at;
            }
        }
    }
    return strcmp(path_name(folder), "src") == 0 ? path_folder(arena, folder) : folder;
}

// A library's example needs the library above it, and a clone may bring its libraries along.
static void add_places_above(watch_t *watch, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    list_t *places = &recipe->library_places;
    const char *at = recipe->folder;
    for (int level = 0; level < MAX_LEVELS_TO_TOP && at[1]; level++, at = path_folder(arena, at)) {
        bool is_inside = strcmp(at, recipe->top) == 0 || path_is_under(at, recipe->top);
        if (is_inside || (level == 1 && !recipe->is_loose)) {
            list_add(arena, places, path_in(arena, at, "libraries"));
        }
        if (is_inside) {
            list_add(arena, places, path_in(arena, at, "lib"));
        }
        if (strncasecmp(path_name(at), "example", strlen("example")) == 0 && recipe_is_aside(at)) {
            list_add(arena, places, path_folder(arena, at));
        }
    }
}

void recipe_find_sources(watch_t *watch, recipe_t *recipe)
{
    recipe->top = find_top(watch->arena, path_folder(watch->arena, recipe->main));
    (recipe->is_platformio ? find_platformio_sources : find_neighbours)(watch, recipe);
    add_places_above(watch, recipe);
}
