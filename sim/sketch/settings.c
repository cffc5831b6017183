#include "sim/sketch/settings.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "sim/base/file.h"
#include "sim/sketch/flags.h"
#include "sim/sketch/installed.h"
#include "sim/sketch/platformio.h"
#include "sim/sketch/properties.h"
#include "sim/sketch/source.h"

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

bool settings_read(watch_t *watch, const char *main, const char *chip, recipe_t *recipe,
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
        source_is_sketch_code(watch, main) ||
        string_match(watch->arena, source_code(watch, main), "(?i)include\\s*[<\"]arduino\\.h");
    (source_is_sketch_code(watch, main) ? read_sketch_yaml : read_program_settings)(watch, recipe);
    return true;
}
