#include "sim/sketch/platformio.h"

#include <fnmatch.h>
#include <string.h>

#include "models/units.h"
#include "sim/base/file.h"
#include "sim/sketch/flags.h"
#include "sim/sketch/platform.h"
#include "sim/sketch/properties.h"

#define MAX_SECTIONS 32 // that one environment extends

typedef struct {
    watch_t *watch;
    const char *folder;
    const char *name;
    properties_t all;
} environment_t;

static const char *option(const environment_t *environment, const char *section, const char *key)
{
    const properties_t *all = &environment->all;
    const char *value = properties_get(all, arena_printf(all->arena, "%s.%s", section, key));
    // Besides ${section.key}, there are variables such as $PROJECT_DIR.
    for (const char *at; value && (at = strstr(value, "$PROJECT_"));) {
        int length = (int)strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
        value = arena_printf(all->arena, "%.*s${%.*s}%s", (int)(at - value), value, length, at + 1,
                             at + 1 + length);
    }
    return properties_expand(all, value, true);
}

static list_t items(const environment_t *environment, const char *section, const char *key)
{
    return list_split(environment->all.arena, option(environment, section, key), ",\n");
}

// The section "this" gets the options of [env], then of those that it extends, then its own.
static environment_t environment_named(const environment_t *file, const char *name)
{
    arena_t *arena = file->all.arena;
    environment_t environment = {file->watch, file->folder, name, {.arena = arena}};
    properties_add_under(&environment.all, &file->all, "");
    list_t sections = {0};
    list_add(arena, &sections, arena_printf(arena, "env:%s", name));
    for (size_t i = 0; i < sections.count && i < MAX_SECTIONS; i++) {
        list_t bases = items(file, sections.items[i], "extends");
        for (size_t j = bases.count; j-- > 0;) {
            list_add_new(arena, &sections, bases.items[j]);
        }
    }
    list_add(arena, &sections, "env");
    for (size_t i = sections.count; i-- > 0;) {
        properties_t own = {.arena = arena};
        properties_add_under(&own, &file->all, arena_printf(arena, "%s.", sections.items[i]));
        for (size_t j = 0; j < own.keys.count; j++) {
            properties_set(&environment.all, arena_printf(arena, "this.%s", own.keys.items[j]),
                           own.values.items[j]);
        }
    }
    properties_set(&environment.all, "this.__env__", name);
    properties_set(&environment.all, "PIOENV", name);
    return environment;
}

static const char *folder_option(const environment_t *environment, const char *key,
                                 const char *usual)
{
    arena_t *arena = environment->all.arena;
    const char *given = option(environment, "platformio", key);
    return path_absolute(arena, path_in(arena, environment->folder, given ? given : usual));
}

// For a board that Arduino's core lacks: its own description, or else what its name tells.
static void describe_other_board(const environment_t *environment, const char *id, recipe_t *recipe)
{
    static const struct {
        const char *names, *chip;
        uint32_t clock_hz;
    } families[] = {
        {"^(?:digispark-tiny|trinket5)$", "attiny85", 16000000},
        {"^trinket3$", "attiny85", 8000000},
        {"^protrinket3", "atmega328p", 12000000},
        {"^(?:328p8m|feather328p|moteino8mhz|tinyduino|tinylily)$", "atmega328p", 8000000},
        {"^(?:328p16m|metro|moteino|protrinket5.*|seeeduino|sparkfun_redboard|uno_mini|uview)$",
         "atmega328p", 16000000},
        {"^(?:feather32u4|flora8|itsybitsy32u4_3V|sparkfun_promicro8)$", "atmega32u4", 8000000},
        {"^(?:itsybitsy32u4_5V|sparkfun_promicro16)$", "atmega32u4", 16000000},
    };
    arena_t *arena = environment->all.arena;
    list_t folders = LIST(
        folder_option(environment, "boards_dir", "boards"),
        path_in(arena, installed_find(environment->watch).platformio, "platforms/atmelavr/boards"));
    for (size_t i = 0; !recipe->chip && i < folders.count; i++) {
        const char *text = watch_read(
            environment->watch, arena_printf(arena, "%s/%s.json", folders.items[i], id), NULL);
        recipe->chip = flags_chip(arena, string_match(arena, text, "\"mcu\"\\s*:\\s*\"(\\w+)"));
        recipe->clock_hz = flags_clock_hz(string_match(arena, text, "\"f_cpu\"\\s*:\\s*\"(\\w+)"));
    }
    for (size_t i = 0; !recipe->chip && i < COUNT_OF(families); i++) {
        if (string_match(arena, id, families[i].names)) {
            recipe->chip = families[i].chip;
            recipe->clock_hz = families[i].clock_hz;
        }
    }
    if (!recipe->chip && (recipe->chip = flags_chip(arena, id))) {
        recipe->clock_hz = string_starts(recipe->chip, "attiny") ? 8000000 : 16000000;
    }
}

static void read_board(const environment_t *environment, recipe_t *recipe)
{
    const char *id = option(environment, "this", "board");
    recipe->fqbn = id ? platform_fqbn_of_platformio(environment->watch, id) : NULL;
    recipe->asked_in = recipe->main;
    recipe_describe_board(environment->watch, recipe);
    if (id && !recipe->fqbn) {
        describe_other_board(environment, id, recipe);
    }
    const char *chip =
        flags_chip(environment->all.arena, option(environment, "this", "board_build.mcu"));
    if (chip && (!recipe->chip || strcmp(chip, recipe->chip) != 0)) {
        recipe->chip = chip;
        recipe->fqbn = NULL;
    }
    uint32_t clock_hz = flags_clock_hz(option(environment, "this", "board_build.f_cpu"));
    clock_hz = clock_hz ? clock_hz : flags_clock_hz(option(environment, "this", "board_f_cpu"));
    recipe->clock_hz = clock_hz ? clock_hz : recipe->clock_hz;
}

static void read_flags(const environment_t *environment, const char *key, flags_t *flags,
                       recipe_t *recipe)
{
    arena_t *arena = environment->all.arena;
    list_t lines = list_split(arena, option(environment, "this", key), "\n");
    for (size_t i = 0; i < lines.count; i++) {
        if (lines.items[i][0] == '!') {
            list_add(arena, &recipe->warnings,
                     arena_printf(arena,
                                  "%s: the rig runs no commands, so the flags of %s are missing",
                                  recipe->main, lines.items[i]));
            lines.items[i] = "";
        }
    }
    flags_read(arena, list_join(arena, lines, "\n"), recipe->main, flags, recipe);
}

static void read_libraries(const environment_t *environment, recipe_t *recipe)
{
    arena_t *arena = environment->all.arena;
    list_t *places = &recipe->library_places;
    recipe->ignored_libraries = items(environment, "this", "lib_ignore");
    recipe->wanted_libraries = list_split(arena, option(environment, "this", "lib_deps"), "\n");
    list_t folders = items(environment, "this", "lib_extra_dirs");
    for (size_t i = 0; i < recipe->wanted_libraries.count; i++) {
        list_add(arena, &folders,
                 string_match(arena, recipe->wanted_libraries.items[i],
                              "^(?|(?:\\w+\\s*=\\s*)?(?:symlink|file)://(.+)|([./].*))"));
    }
    for (size_t i = 0; i < folders.count; i++) {
        list_add(arena, places,
                 path_absolute(arena, path_in(arena, environment->folder, folders.items[i])));
    }
    list_add(arena, places, folder_option(environment, "lib_dir", "lib"));
    list_add(arena, places,
             path_in(arena, folder_option(environment, "libdeps_dir", ".pio/libdeps"),
                     environment->name));
    list_add(arena, places, path_in(arena, environment->folder, ".piolibdeps"));
    list_add(arena, places, path_in(arena, installed_find(environment->watch).platformio, "lib"));
}

static void read_environment(const environment_t *environment, recipe_t *recipe)
{
    arena_t *arena = environment->all.arena;
    recipe->is_platformio = true;
    recipe->uses_arduino = list_have(items(environment, "this", "framework"), "arduino");
    recipe->folder = folder_option(environment, "src_dir", "src");
    read_board(environment, recipe);
    read_libraries(environment, recipe);

    list_add(arena, &recipe->flags.compile, "-DPLATFORMIO=60100");
    list_add_all(
        arena, &recipe->own_flags.compile,
        LIST("-I", folder_option(environment, "include_dir", "include"), "-I", recipe->folder));
    read_flags(environment, "build_flags", &recipe->flags, recipe);
    read_flags(environment, "build_src_flags", &recipe->own_flags, recipe);
    read_flags(environment, "src_build_flags", &recipe->own_flags, recipe);
    recipe->removed_flags = flags_split(arena, option(environment, "this", "build_unflags"));

    const char *filter = option(environment, "this", "build_src_filter");
    recipe->source_rules =
        list_split(arena, filter ? filter : option(environment, "this", "src_filter"), ">");
    if (items(environment, "this", "extra_scripts").count > 0) {
        list_add(arena, &recipe->warnings,
                 arena_printf(arena, "%s: the rig does not run extra_scripts", recipe->main));
    }
}

static bool read_file(watch_t *watch, const char *path, environment_t *file, problem_t *problem)
{
    arena_t *arena = watch->arena;
    *file = (environment_t){watch, path_folder(arena, path), "", {.arena = arena}};
    const char *text = watch_read(watch, path, problem);
    properties_read_ini(&file->all, text);
    list_t patterns = items(file, "platformio", "extra_configs");
    for (size_t i = 0; i < patterns.count; i++) {
        const char *pattern = path_in(arena, file->folder, patterns.items[i]);
        list_t others = watch_list(watch, path_folder(arena, pattern));
        watch_stamp(watch, pattern);
        for (size_t j = 0; j < others.count; j++) {
            if (fnmatch(path_name(pattern), path_name(others.items[j]), 0) == 0) {
                properties_read_ini(&file->all, watch_read(watch, others.items[j], NULL));
            }
        }
    }
    properties_set(&file->all, "PROJECT_DIR", file->folder);
    properties_set(&file->all, "PROJECT_SRC_DIR", folder_option(file, "src_dir", "src"));
    properties_set(&file->all, "PROJECT_INCLUDE_DIR",
                   folder_option(file, "include_dir", "include"));
    return text != NULL;
}

bool platformio_read(watch_t *watch, const char *chip, recipe_t *recipe, problem_t *problem)
{
    arena_t *arena = watch->arena;
    const char *path = recipe->main;
    environment_t file;
    if (!read_file(watch, path, &file, problem)) {
        return false;
    }
    list_t names = items(&file, "platformio", "default_envs");
    list_add_all(arena, &names, items(&file, "platformio", "env_default"));
    for (size_t i = 0; i < file.all.keys.count; i++) {
        list_add_new(arena, &names, string_match(arena, file.all.keys.items[i], "^env:(.+)\\.$"));
    }
    list_t others = {0};
    for (size_t i = 0; i < names.count; i++) {
        environment_t environment = environment_named(&file, names.items[i]);
        const char *platform = option(&environment, "this", "platform");
        if (!platform || !strstr(platform, "atmelavr")) {
            list_add_new(arena, &others, platform);
            continue;
        }
        recipe_t candidate = {.main = path};
        read_environment(&environment, &candidate);
        bool is_fitting = !chip || (candidate.chip && strcmp(candidate.chip, chip) == 0);
        if (is_fitting || !recipe->is_platformio) {
            *recipe = candidate;
        }
        if (is_fitting) {
            break;
        }
    }
    if (!recipe->is_platformio && others.count > 0) {
        return FAIL(
            problem,
            "%s: is for the platform %s, and the rig runs only classic AVR chips (atmelavr)", path,
            list_join(arena, others, ", "));
    }
    return recipe->is_platformio || FAIL(problem, "%s: has no [env:NAME] with a platform", path);
}
