#include "sim/sketch/platform.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "models/units.h"
#include "sim/base/choices.h"
#include "sim/base/file.h"
#include "sim/sketch/properties.h"

#define DEBIAN_COMPILER "/usr/bin/avr-gcc"
#define IDE_VERSION "10607" // what IDE 2 and arduino-cli say
#define A_FILE "\x01"       // marks the words of a recipe that name its inputs and outputs

const char *platform_usual_fqbn(const char *chip)
{
    static const char *const boards[][2] = {
        {"atmega328p", "arduino:avr:uno"},
        {"atmega328", "arduino:avr:uno"},
        {"atmega168", "arduino:avr:nano:cpu=atmega168"},
        {"atmega2560", "arduino:avr:mega:cpu=atmega2560"},
        {"atmega1280", "arduino:avr:mega:cpu=atmega1280"},
        {"atmega32u4", "arduino:avr:leonardo"},
        {"attiny85", ATTINY85_FQBN},
    };
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        if (strcmp(boards[i][0], chip) == 0) {
            return boards[i][1];
        }
    }
    return NULL;
}

static void add_platform(watch_t *watch, properties_t *found, const char *vendor,
                         const char *folder)
{
    if (vendor && folder && watch_is_file(watch, path_in(watch->arena, folder, "boards.txt"))) {
        properties_set(found, vendor, folder);
    }
}

// Vendors and their folders, the preferred first. Debian's is, so that results are the same on
// every machine that has it.
static properties_t find_platforms(watch_t *watch)
{
    arena_t *arena = watch->arena;
    installed_t installed = installed_find(watch);
    properties_t found = {.arena = arena};
    add_platform(watch, &found, "arduino", DEBIAN_ARDUINO "/hardware/arduino/avr");
    list_t vendors = {0};
    for (size_t i = 0; i < installed.sketchbooks.count; i++) {
        list_add_all(arena, &vendors,
                     watch_list(watch, path_in(arena, installed.sketchbooks.items[i], "hardware")));
    }
    for (size_t i = 0; i < installed.data.count; i++) {
        list_add_all(arena, &vendors,
                     watch_list(watch, path_in(arena, installed.data.items[i], "packages")));
    }
    list_add_all(arena, &vendors, watch_list(watch, DEBIAN_ARDUINO "/hardware"));
    for (size_t i = 0; i < vendors.count; i++) {
        const char *vendor = vendors.items[i];
        add_platform(watch, &found, path_name(vendor), path_in(arena, vendor, "avr"));
        add_platform(watch, &found, path_name(vendor),
                     installed_newest(watch, path_in(arena, vendor, "hardware/avr")));
    }
    list_t packages = watch_list(watch, path_in(arena, installed.platformio, "packages"));
    for (size_t i = 0; i < packages.count; i++) {
        const char *vendor =
            string_match(arena, path_name(packages.items[i]), "^framework-arduino-avr-?([^@]*)");
        add_platform(watch, &found, vendor && !*vendor ? "arduino" : vendor, packages.items[i]);
    }
    return found;
}

static const char *platform_folder(watch_t *watch, const char *vendor, problem_t *problem)
{
    properties_t found = find_platforms(watch);
    for (size_t i = 0; i < found.keys.count; i++) {
        if (strcasecmp(found.keys.items[i], vendor) == 0) {
            return found.values.items[i];
        }
    }
    problem_set(problem, "the core %s:avr is not installed. %s", vendor,
                strcmp(vendor, "arduino") == 0
                    ? "On Debian, install arduino-core-avr"
                    : "Get it with the IDE's Boards Manager, or put it in ~/Arduino/hardware");
    return NULL;
}

static void read_with_local(watch_t *watch, const char *folder, const char *name, properties_t *to)
{
    properties_read(to,
                    watch_read(watch, arena_printf(to->arena, "%s/%s.txt", folder, name), NULL));
    properties_read(
        to, watch_read(watch, arena_printf(to->arena, "%s/%s.local.txt", folder, name), NULL));
}

// The names that follow `prefix` in the keys, up to the next dot, in their order.
static list_t names_under(const properties_t *properties, const char *prefix)
{
    list_t names = {0};
    for (size_t i = 0; i < properties->keys.count; i++) {
        if (string_starts(properties->keys.items[i], prefix)) {
            const char *name = properties->keys.items[i] + strlen(prefix);
            list_add_new(properties->arena, &names,
                         arena_copy(properties->arena, name, strcspn(name, ".")));
        }
    }
    return names;
}

static bool choose(list_t names, const char *wanted, const char *what, problem_t *problem)
{
    choices_t choices = {.wanted = wanted};
    for (size_t i = 0; i < names.count; i++) {
        if (strcmp(names.items[i], "menu") != 0 && choices_match(&choices, names.items[i])) {
            return true;
        }
    }
    CHOICES_FAIL(&choices, problem, "%s \"%s\"", what, wanted);
    return false;
}

static bool read_board(const properties_t *boards, const char *id, const char *options,
                       properties_t *board, problem_t *problem)
{
    arena_t *arena = board->arena;
    if (!choose(names_under(boards, ""), id, "the core has no board", problem)) {
        return false;
    }
    properties_add_under(board, boards, arena_printf(arena, "%s.", id));
    properties_t chosen = {.arena = arena};
    properties_read(&chosen, list_join(arena, list_split(arena, options, ","), "\n"));
    list_t menus = names_under(board, "menu.");
    for (size_t i = 0; i < menus.count; i++) {
        const char *prefix = arena_printf(arena, "menu.%s.", menus.items[i]);
        list_t values = names_under(board, prefix);
        const char *value = properties_get(&chosen, menus.items[i]);
        if (value && !choose(values, value,
                             arena_printf(arena, "the menu %s has no", menus.items[i]), problem)) {
            return false;
        }
        if (values.count > 0) {
            properties_add_under(
                board, board,
                arena_printf(arena, "%s%s.", prefix, value ? value : values.items[0]));
        }
    }
    return true;
}

// A core or a variant may be another vendor's, as in "arduino:standard".
static bool find_part(watch_t *watch, const char *name, const char *kind, const char **platform,
                      const char **folder, problem_t *problem)
{
    list_t parts = list_split(watch->arena, name, ":");
    if (parts.count == 2) {
        *platform = platform_folder(watch, parts.items[0], problem);
    }
    if (*platform && parts.count > 0) {
        *folder =
            arena_printf(watch->arena, "%s/%s/%s", *platform, kind, parts.items[parts.count - 1]);
    }
    return *platform != NULL;
}

// As Arduino splits it: quotes count only around a whole word.
static list_t pattern_flags(const properties_t *properties, const char *key)
{
    arena_t *arena = properties->arena;
    list_t flags = {0};
    const char *at = properties_expand(properties, properties_get(properties, key), false);
    for (bool is_program = true; at && *(at += strspn(at, " \t")); is_program = false) {
        bool is_quoted = *at == '"' || *at == '\'';
        const char *end = is_quoted ? strstr(at + 1, (char[]){*at, ' ', '\0'}) : strchr(at, ' ');
        end = end ? end : at + strlen(at) - (is_quoted && at[1]);
        const char *word = arena_copy(arena, at + is_quoted, (size_t)(end - at) - is_quoted);
        if (!is_program && *word && !strstr(word, A_FILE) &&
            !list_have(LIST("-c", "-o", "-MMD"), word)) {
            list_add(arena, &flags, word);
        }
        at = end + (*end != '\0');
    }
    return flags;
}

static uint32_t number_of(const properties_t *properties, const char *key)
{
    const char *text = properties_expand(properties, properties_get(properties, key), false);
    return text ? (uint32_t)strtoul(text, NULL, 10) : 0;
}

// A core that the IDE installed comes with a compiler, which may be newer than Debian's.
static const char *find_compiler(watch_t *watch, properties_t *properties)
{
    arena_t *arena = watch->arena;
    list_t data = installed_find(watch).data;
    for (size_t i = data.count; i-- > 0;) {
        const char *tools = installed_newest(
            watch, path_in(arena, data.items[i], "packages/arduino/tools/avr-gcc"));
        if (tools) {
            properties_set(properties, "runtime.tools.avr-gcc.path", tools);
        }
    }
    const char *compiler = properties_expand(properties, "{compiler.path}avr-gcc", false);
    bool is_installed = compiler[0] == '/' && !string_starts(compiler, "/bin/");
    return is_installed && watch_is_file(watch, compiler) ? compiler : DEBIAN_COMPILER;
}

static void take_patterns(watch_t *watch, properties_t *all, uint32_t clock_hz, platform_t *core)
{
    arena_t *arena = watch->arena;
    core->chip = properties_expand(all, "{build.mcu}", false);
    core->usual_clock_hz = number_of(all, "build.f_cpu");
    // A bare chip has no boot loader to leave room for.
    core->flash_bytes =
        strcmp(core->fqbn, ATTINY85_FQBN) == 0 ? 8192 : number_of(all, "upload.maximum_size");
    core->ram_bytes = number_of(all, "upload.maximum_data_size");
    core->compiler = find_compiler(watch, all);
    if (clock_hz) {
        properties_set(all, "build.f_cpu", arena_printf(arena, "%" PRIu32 "L", clock_hz));
    }
    properties_read(all, "runtime.ide.version=" IDE_VERSION "\nbuild.arch=AVR\nbuild.path=" A_FILE
                         "\nsource_file=" A_FILE "\nobject_file=" A_FILE);
    core->flags[LANGUAGE_ASSEMBLY] = pattern_flags(all, "recipe.S.o.pattern");
    core->flags[LANGUAGE_C] = pattern_flags(all, "recipe.c.o.pattern");
    core->flags[LANGUAGE_CPP] = pattern_flags(all, "recipe.cpp.o.pattern");
    core->link_flags = pattern_flags(all, "recipe.c.combine.pattern");
    // Debian's core does not compile without this.
    list_add(arena, &core->flags[LANGUAGE_CPP], "-DDECIMAL_DIG=__DECIMAL_DIG__");
}

bool platform_open(watch_t *watch, const char *fqbn, uint32_t clock_hz, platform_t *core,
                   problem_t *problem)
{
    arena_t *arena = watch->arena;
    list_t parts = list_split(arena, fqbn, ":");
    if (parts.count < 3 || parts.count > 4) {
        return FAIL(problem, "\"%s\" is no board's name, such as arduino:avr:nano", fqbn);
    }
    if (strcmp(parts.items[1], "avr") != 0) {
        return FAIL(problem,
                    "%s is a board of the architecture %s, and the rig runs only classic AVR chips",
                    fqbn, parts.items[1]);
    }
    *core = (platform_t){.fqbn = fqbn};
    const char *own = platform_folder(watch, parts.items[0], problem);
    if (!own) {
        return false;
    }
    properties_t boards = {.arena = arena};
    properties_t board = {.arena = arena};
    read_with_local(watch, own, "boards", &boards);
    const char *base = own;
    if (!read_board(&boards, parts.items[2], parts.items[3], &board, problem) ||
        !find_part(watch, properties_expand(&board, "{build.core}", false), "cores", &base,
                   &core->folder, problem) ||
        !find_part(watch, properties_expand(&board, "{build.variant}", false), "variants",
                   &(const char *){own}, &core->variant, problem)) {
        problem_prefix(problem, "%s: ", fqbn);
        return false;
    }
    list_add(arena, &core->libraries, path_in(arena, own, "libraries"));
    list_add_new(arena, &core->libraries, path_in(arena, base, "libraries"));
    properties_t all = {.arena = arena};
    read_with_local(watch, base, "platform", &all);
    read_with_local(watch, own, "platform", &all);
    properties_add_under(&all, &board, "");
    properties_set(&all, "runtime.platform.path", own);
    properties_set(&all, "build.core.path", core->folder ? core->folder : "");
    properties_set(&all, "build.variant.path", core->variant ? core->variant : "");
    take_patterns(watch, &all, clock_hz, core);
    return (core->folder && core->link_flags.count > 0) ||
           FAIL(problem, "%s: %s does not say how to build it", fqbn, own);
}

platform_t platform_without_arduino(arena_t *arena, const char *chip, uint32_t clock_hz)
{
    platform_t core = {.chip = chip, .compiler = DEBIAN_COMPILER};
    const char *target = arena_printf(arena, "-mmcu=%s", chip);
    const char *clock = arena_printf(arena, "-DF_CPU=%" PRIu32 "UL", clock_hz);
    for (size_t i = 0; i < LANGUAGE_COUNT; i++) {
        list_add_all(
            arena, &core.flags[i],
            LIST("-g", "-Os", "-w", "-ffunction-sections", "-fdata-sections", target, clock));
    }
    list_add(arena, &core.flags[LANGUAGE_C], "-std=gnu11");
    list_add_all(
        arena, &core.flags[LANGUAGE_CPP],
        LIST("-std=gnu++11", "-fpermissive", "-fno-exceptions", "-fno-threadsafe-statics"));
    list_add_all(arena, &core.link_flags,
                 LIST("-g", "-Os", "-w", "-Wl,--gc-sections", target, "-lm"));
    return core;
}

// "menu=value" for the board's first choice that sets `key` to this, or NULL. Clocks end in L or
// UL.
static const char *option_with(const properties_t *board, const char *key, const char *value)
{
    arena_t *arena = board->arena;
    for (size_t i = 0; i < board->keys.count; i++) {
        const char *given = board->values.items[i];
        if (string_starts(given, value) && strstr("UL", given + strlen(value)) &&
            strstr(board->keys.items[i], key)) {
            list_t steps = list_split(arena, board->keys.items[i], ".");
            return steps.count > 3 ? arena_printf(arena, "%s=%s", steps.items[1], steps.items[2])
                                   : "";
        }
    }
    return NULL;
}

const char *platform_installed_fqbn(watch_t *watch, const char *chip, uint32_t clock_hz)
{
    arena_t *arena = watch->arena;
    properties_t platforms = find_platforms(watch);
    for (size_t i = 0; i < platforms.keys.count; i++) {
        properties_t boards = {.arena = arena};
        if (strcmp(platforms.keys.items[i], "arduino") != 0) {
            read_with_local(watch, platforms.values.items[i], "boards", &boards);
        }
        list_t ids = names_under(&boards, "");
        for (size_t j = 0; j < ids.count; j++) {
            properties_t board = {.arena = arena};
            properties_add_under(&board, &boards, arena_printf(arena, "%s.", ids.items[j]));
            const char *mcu = option_with(&board, "build.mcu", chip);
            const char *clock =
                option_with(&board, "build.f_cpu", arena_printf(arena, "%" PRIu32, clock_hz));
            if (mcu) {
                const char *options = arena_printf(arena, "%s,%s", mcu, clock ? clock : "");
                return arena_printf(arena, "%s:avr:%s:%s", platforms.keys.items[i], ids.items[j],
                                    list_join(arena, list_split(arena, options, ","), ","));
            }
        }
    }
    return NULL;
}

// It joins the board's name and its processor's, as in nanoatmega328.
const char *platform_fqbn_of_platformio(watch_t *watch, const char *id)
{
    arena_t *arena = watch->arena;
    const char *folder = platform_folder(watch, "arduino", &(problem_t){""});
    properties_t boards = {.arena = arena};
    if (folder) {
        read_with_local(watch, folder, "boards", &boards);
    }
    list_t ids = names_under(&boards, "");
    for (size_t i = 0; i < ids.count; i++) {
        const char *board = ids.items[i];
        const char *cpu = string_starts(id, board)
                              ? string_match(arena, id + strlen(board), "^(.*?)(?:new)?$")
                              : NULL;
        if (cpu && !*cpu) {
            return arena_printf(arena, "arduino:avr:%s", board);
        }
        if (cpu && properties_get(&boards, arena_printf(arena, "%s.menu.cpu.%s", board, cpu))) {
            return arena_printf(arena, "arduino:avr:%s:cpu=%s", board, cpu);
        }
    }
    return NULL;
}
