#include "sim/sketch/layout.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/sketch/core.h"
#include "sim/sketch/flags.h"
#include "sim/sketch/platformio.h"
#include "sim/sketch/properties.h"

#define MAX_LEVELS_TO_TOP 5
#define MAX_LOOSE_SOURCES 200 // more than these are hardly one firmware

void layout_describe_board(watch_t *watch, layout_t *layout)
{
    core_t core;
    if (layout->fqbn && core_open(watch, layout->fqbn, 0, &core, &(problem_t){""})) {
        layout->chip = core.chip;
        layout->clock_hz = core.usual_clock_hz;
    }
}

// arduino-cli keeps "Some Name (1.2.3)" in internal/Some_Name_1.2.3_HASH/.
static void add_profile_library(watch_t *watch, const char *entry, layout_t *layout)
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
                list_add(arena, &layout->library_places, kept.items[j]);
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

static void read_sketch_yaml(watch_t *watch, layout_t *layout)
{
    arena_t *arena = watch->arena;
    const char *path = path_in(arena, layout->folder, "sketch.yaml");
    path = watch_is_file(watch, path) ? path : path_in(arena, layout->folder, "sketch.yml");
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
        layout->fqbn = fqbn;
        layout->asked_in = path;
        layout_describe_board(watch, layout);
    }
    list_t folders = properties_get_all(&profile, "libraries.dir");
    for (size_t i = 0; i < folders.count; i++) {
        list_add(arena, &layout->library_places,
                 path_absolute(arena, path_in(arena, layout->folder, folders.items[i])));
    }
    layout->wanted_libraries = properties_get_all(&profile, "libraries");
    for (size_t i = 0; i < layout->wanted_libraries.count; i++) {
        add_profile_library(watch, layout->wanted_libraries.items[i], layout);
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

static void read_makefile(watch_t *watch, const char *path, layout_t *layout)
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
        path, &layout->own_flags, layout);
    layout->chip = chip;
    layout->clock_hz = flags_clock_hz(
        first_value(&make, string_match(arena, text, "(?m)^[^#\n]*-DF_CPU=(\\S+)"), LIST("F_CPU")));
    layout->asked_in = path;
}

// Its build files lie beside it, or a level up.
static void read_program_settings(watch_t *watch, layout_t *layout)
{
    arena_t *arena = watch->arena;
    list_t files = watch_list(watch, layout->folder);
    if (list_have(LIST("src", "Src", "source"), path_name(layout->folder))) {
        list_add_all(arena, &files, watch_list(watch, path_folder(arena, layout->folder)));
    }
    for (size_t i = 0; !layout->chip && i < files.count; i++) {
        const char *path = files.items[i];
        if (strcasecmp(path_name(path), "Makefile") == 0) {
            read_makefile(watch, path, layout);
        } else if (path_has_extension(path, ".cproj") || path_has_extension(path, ".cppproj")) {
            layout->chip = flags_chip( // Microchip Studio's
                arena, string_match(arena, watch_read(watch, path, NULL), "<avrdevice>(\\w+)"));
            layout->asked_in = layout->chip ? path : NULL;
        }
    }
    watch_stamp(watch, path_in(arena, layout->folder, "Makefile")); // in case one comes
    uint32_t own_hz = flags_clock_hz(
        string_match(arena, source_code(watch, layout->main), "#\\s*define\\s+F_CPU\\s+(\\S+)"));
    if (own_hz && !layout->clock_hz) {
        layout->clock_hz = own_hz;
        layout->asked_in = layout->asked_in ? layout->asked_in : layout->main;
    }
}

bool layout_read(watch_t *watch, const char *main, const char *chip, layout_t *layout,
                 problem_t *problem)
{
    *layout = (layout_t){.main = main, .folder = path_folder(watch->arena, main)};
    if (path_has_extension(main, ".ini")) {
        return platformio_read(watch, chip, layout, problem);
    }
    if (!watch_read(watch, main, problem)) {
        return false;
    }
    layout->uses_arduino = source_is_tab(main) || source_entry(watch, main) == ENTRY_SETUP;
    (layout->uses_arduino ? read_sketch_yaml : read_program_settings)(watch, layout);
    return true;
}

bool layout_is_aside(const char *folder)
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
    return !layout_is_aside(folder) && strcasecmp(path_name(folder), "libraries") != 0;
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

static void find_platformio_sources(watch_t *watch, layout_t *layout)
{
    arena_t *arena = watch->arena;
    list_t files = watch_tree(watch, layout->folder, NULL);
    list_t tabs = {0};
    for (size_t i = 0; i < files.count; i++) {
        const char *file = files.items[i];
        const char *relative = file + strlen(layout->folder) + 1;
        if (source_is_tab(file) && !strchr(relative, '/')) {
            list_add(arena, source_entry(watch, file) == ENTRY_SETUP ? &layout->tabs : &tabs, file);
        } else if (passes_rules(arena, layout->source_rules, relative)) {
            list_add(arena, &layout->sources, file);
        }
    }
    list_add_all(arena, &layout->tabs, tabs);
    layout->sources = source_filter(arena, layout->sources);
}

static void find_neighbours(watch_t *watch, layout_t *layout)
{
    arena_t *arena = watch->arena;
    const char *main = layout->main;
    bool is_sketch = source_is_tab(main);
    layout->is_loose = !is_sketch || strcmp(path_stem(arena, main), path_name(layout->folder)) != 0;
    list_t files = watch_list(watch, layout->folder);
    if (is_sketch) {
        list_add_all(arena, &files, watch_tree(watch, path_in(arena, layout->folder, "src"), NULL));
    } else {
        files = watch_tree(watch, layout->folder, holds_own_sources);
    }
    // A sketch is often pasted into a main.cpp.
    bool has_tabs = is_sketch || (layout->uses_arduino && source_language(main) != LANGUAGE_COUNT);
    list_add(arena, has_tabs ? &layout->tabs : &layout->sources, main);
    bool is_program = layout->is_loose && source_entry(watch, main) != ENTRY_NONE;
    for (size_t i = 0; i < files.count; i++) {
        const char *file = files.items[i];
        if (strcmp(file, main) == 0) {
            continue;
        }
        if (is_program && source_entry(watch, file) != ENTRY_NONE) {
            layout->shares_folder = true;
        } else if (!source_is_tab(file)) {
            list_add(arena, &layout->sources, file);
        } else if (is_sketch && strcmp(path_folder(arena, file), layout->folder) == 0) {
            list_add(arena, &layout->tabs, file);
        }
    }
    layout->sources = source_filter(arena, layout->sources);
    layout->shares_folder |= layout->is_loose && layout->sources.count > MAX_LOOSE_SOURCES;
}

// The nearest folder that has .git, or else a README.
static const char *find_top(arena_t *arena, const char *folder)
{
    const char *home = getenv("HOME");
    list_t marks = LIST(".git", "README.md");
    for (size_t i = 0; i < marks.count; i++) {
        const char *at = folder;
        for (int level = 0;
             level < MAX_LEVELS_TO_TOP && at[1] && !(home && path_same_file(at, home));
             level++, at = path_folder(arena, at)) {
            if (access(path_in(arena, at, marks.items[i]), F_OK) == 0) {
                return at;
            }
        }
    }
    return strcmp(path_name(folder), "src") == 0 ? path_folder(arena, folder) : folder;
}

// A library's example needs the library above it, and a clone may bring its libraries along.
static void add_places_above(watch_t *watch, layout_t *layout)
{
    arena_t *arena = watch->arena;
    list_t *places = &layout->library_places;
    const char *at = layout->folder;
    for (int level = 0; level < MAX_LEVELS_TO_TOP && at[1]; level++, at = path_folder(arena, at)) {
        bool is_inside = strcmp(at, layout->top) == 0 || path_is_under(at, layout->top);
        if (is_inside || (level == 1 && !layout->is_loose)) {
            list_add(arena, places, path_in(arena, at, "libraries"));
        }
        if (is_inside) {
            list_add(arena, places, path_in(arena, at, "lib"));
        }
        if (strncasecmp(path_name(at), "example", strlen("example")) == 0 && layout_is_aside(at)) {
            list_add(arena, places, path_folder(arena, at));
        }
    }
}

void layout_find_sources(watch_t *watch, layout_t *layout)
{
    layout->top = find_top(watch->arena, path_folder(watch->arena, layout->main));
    (layout->is_platformio ? find_platformio_sources : find_neighbours)(watch, layout);
    add_places_above(watch, layout);
}
