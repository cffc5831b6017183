#include "sim/sketch/recipe.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/sketch/flags.h"
#include "sim/sketch/platform.h"
#include "sim/sketch/platformio.h"
#include "sim/sketch/properties.h"

#define MAX_LEVELS_TO_TOP 5
#define MAX_LOOSE_SOURCES 200 // more than these are hardly one firmware

void recipe_describe_board(watch_t *watch, recipe_t *recipe)
{
    platform_t core;
    if (recipe->fqbn && platform_open(watch, recipe->fqbn, 0, &core, &(problem_t){""})) {
        recipe->chip = core.chip;
        recipe->clock_hz = core.usual_clock_hz;
    }
}

// arduino-cli keeps "Some Name (1.2.3)" in internal/Some_Name_1.2.3_HASH/.
static void add_profile_library(watch_t *watch, const char *entry, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    char *start = arena_printf(arena, "%s_", list_join(arena, list_split(arena, entry, "()"), "_"));
    for (char *at = start; *at; at++) {
        *at = (char)(isalnum((unsigned char)*at) || strchr(".-", *at) ? *at : '_');
    }
    list_t data = installed_find(watch).data;
    for (size_t i = 0; i < data.count; i++) {
        list_t kept = watch_list(watch, path_in(arena, data.items[i], "internal"));
        for (size_t j = 0; j < kept.count; j++) {
            if (string_starts(path_name(kept.items[j]), start)) {
                list_add(arena, &recipe->library_places, kept.items[j]);
            }
        }
    }
}

// The default profile, or else the first that is for an AVR, or else the first.
static const char *choose_profile(const properties_t *file)
{
    const char *chosen = properties_get(file, "default_profile");
    if (chosen || properties_get(file, "default_fqbn")) {
        return chosen;
    }
    for (size_t i = 0; i < file->keys.count; i++) {
        const char *name =
            string_match(file->arena, file->keys.items[i], "^profiles\\.(.+)\\.fqbn$");
        if (name && strstr(file->values.items[i], ":avr:")) {
            return name;
        }
        chosen = chosen ? chosen : name;
    }
    return chosen;
}

static void read_sketch_yaml(watch_t *watch, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    const char *path = path_in(arena, recipe->folder, "sketch.yaml");
    path = watch_is_file(watch, path) ? path : path_in(arena, recipe->folder, "sketch.yml");
    properties_t file = {.arena = arena};
    properties_read_yaml(&file, watch_read(watch, path, NULL));
    properties_t profile = {.arena = arena};
    const char *name = choose_profile(&file);
    if (name) {
        properties_add_under(&profile, &file, arena_printf(arena, "profiles.%s.", name));
    }
    const char *fqbn = properties_get(&profile, "fqbn");
    fqbn = fqbn ? fqbn : properties_get(&file, "default_fqbn");
    if (fqbn && *fqbn) {
        recipe->fqbn = fqbn;
        recipe->asked_in = path;
        recipe_describe_board(watch, recipe);
    }
    list_t folders = properties_get_all(&profile, "libraries.dir");
    for (size_t i = 0; i < folders.count; i++) {
        list_add(arena, &recipe->library_places,
                 path_absolute(arena, path_in(arena, recipe->folder, folders.items[i])));
    }
    recipe->wanted_libraries = properties_get_all(&profile, "libraries");
    for (size_t i = 0; i < recipe->wanted_libraries.count; i++) {
        add_profile_library(watch, recipe->wanted_libraries.items[i], recipe);
    }
}

static const char *first_value(const properties_t *make, const char *given, list_t names)
{
    const char *value = properties_expand(make, given, true);
    for (size_t i = 0; (!value || !*value) && i < names.count; i++) {
        value = properties_expand(make, properties_get(make, names.items[i]), true);
    }
    return value;
}

static void read_makefile(watch_t *watch, const char *path, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    const char *text = watch_read(watch, path, NULL);
    properties_t make = {.arena = arena};
    properties_read_makefile(&make, text);
    const char *chip =
        flags_chip(arena, first_value(&make, string_match(arena, text, "(?m)^[^#\n]*-mmcu=(\\S+)"),
                                      LIST("MCU", "DEVICE", "MCU_TARGET")));
    if (!chip) {
        return; // it builds something else
    }
    flags_read(
        arena,
        properties_expand(
            &make,
            "$(CDEFS) $(DEFS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(LDLIBS) $(LIBS)",
            true),
        path, &recipe->own_flags, recipe);
    recipe->chip = chip;
    recipe->clock_hz = flags_clock_hz(
        first_value(&make, string_match(arena, text, "(?m)^[^#\n]*-DF_CPU=(\\S+)"), LIST("F_CPU")));
    recipe->asked_in = path;
}

// Its build files lie beside it, or a level up.
static void read_program_settings(watch_t *watch, recipe_t *recipe)
{
    arena_t *arena = watch->arena;
    list_t files = watch_list(watch, recipe->folder);
    if (list_have(LIST("src", "Src", "source"), path_name(recipe->folder))) {
        list_add_all(arena, &files, watch_list(watch, path_folder(arena, recipe->folder)));
    }
    for (size_t i = 0; !recipe->chip && i < files.count; i++) {
        const char *path = files.items[i];
        if (strcasecmp(path_name(path), "Makefile") == 0) {
            read_makefile(watch, path, recipe);
        } else if (path_has_extension(path, ".cproj") || path_has_extension(path, ".cppproj")) {
            recipe->chip = flags_chip( // Microchip Studio's
                arena, string_match(arena, watch_read(watch, path, NULL), "<avrdevice>(\\w+)"));
            recipe->asked_in = recipe->chip ? path : NULL;
        }
    }
    watch_stamp(watch, path_in(arena, recipe->folder, "Makefile")); // in case one comes
    uint32_t own_hz = flags_clock_hz(
        string_match(arena, source_code(watch, recipe->main), "#\\s*define\\s+F_CPU\\s+(\\S+)"));
    if (own_hz && !recipe->clock_hz) {
        recipe->clock_hz = own_hz;
        recipe->asked_in = recipe->asked_in ? recipe->asked_in : recipe->main;
    }
}

// A sketch is often pasted into a main.cpp.
static bool is_sketch_code(watch_t *watch, const char *main)
{
    return source_language(main) == LANGUAGE_COUNT || source_entry(watch, main) == ENTRY_SETUP;
}

bool recipe_read(watch_t *watch, const char *main, const char *chip, recipe_t *recipe,
                 problem_t *problem)
{
    *recipe = (recipe_t){.main = main, .folder = path_folder(watch->arena, main)};
    if (path_has_extension(main, ".ini")) {
        return platformio_read(watch, chip, recipe, problem);
    }
    if (!watch_read(watch, main, problem)) {
        return false;
    }
    recipe->uses_arduino =
        is_sketch_code(watch, main) ||
        string_match(watch->arena, source_code(watch, main), "(?i)include\\s*[<\"]arduino\\.h");
    (is_sketch_code(watch, main) ? read_sketch_yaml : read_program_settings)(watch, recipe);
    return true;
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
    list_add(arena, is_sketch_code(watch, main) ? &recipe->tabs : &recipe->sources, main);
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
