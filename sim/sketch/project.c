#include "sim/sketch/project.h"

#include <string.h>
#include <strings.h>

#include "sim/base/file.h"
#include "sim/sketch/settings.h"
#include "sim/sketch/source.h"

#define MAX_LISTED 20

project_kind_t project_kind_of(const char *file)
{
    if (source_is_tab(file) || source_is_pasted_sketch(file)) {
        return PROJECT_SKETCH;
    }
    if (strcmp(path_name(file), "platformio.ini") == 0) {
        return PROJECT_PLATFORMIO;
    }
    language_t language = source_language(file);
    return language == LANGUAGE_C || language == LANGUAGE_CPP ? PROJECT_PROGRAM : PROJECT_IMAGE;
}

// A program's main() may be for the PC, as in a tool that plots the firmware's output.
static bool is_for_avr(watch_t *watch, const char *file)
{
    arena_t *arena = watch->arena;
    const char *code = source_code(watch, file);
    list_t neighbours = watch_list(watch, path_folder(arena, file));
    const char *own = string_match(arena, code, "#\\s*include\\s*\"([^\"]+)");
    list_add(arena, &neighbours, own ? path_beside(arena, file, own) : NULL);
    for (size_t i = 0; i < neighbours.count; i++) {
        const char *other = neighbours.items[i];
        bool is_telling = strcmp(other, file) == 0 || path_has_extension(other, ".h") ||
                          strcasecmp(path_name(other), "Makefile") == 0;
        if (is_telling &&
            string_match(arena, source_code(watch, other),
                         "(?i)include\\s*[<\"](?:avr/|util/delay|arduino\\.h)|-mmcu=")) {
            return true;
        }
    }
    return false;
}

static bool is_firmware(watch_t *watch, const char *file)
{
    entry_t entry = source_entry(watch, file);
    return project_kind_of(file) == PROJECT_PLATFORMIO || entry == ENTRY_SETUP ||
           (entry == ENTRY_MAIN && (source_is_tab(file) || is_for_avr(watch, file)));
}

// The platformio.ini whose sources a file is among, or NULL.
static const char *platformio_above(watch_t *watch, const char *file)
{
    const char *folder = file;
    for (int level = 0; level < 3; level++) {
        folder = path_folder(watch->arena, folder);
        const char *path = path_in(watch->arena, folder, "platformio.ini");
        recipe_t recipe;
        if (watch_is_file(watch, path) &&
            (settings_read(watch, path, NULL, &recipe, &(problem_t){""})
                 ? path_is_under(file, recipe.folder)
                 : path_is_under(file, path_in(watch->arena, folder, "src")))) {
            return path;
        }
    }
    return NULL;
}

static bool is_named_after(arena_t *arena, const char *file, const char *folder)
{
    const char *name = string_match(arena, path_name(folder), "^(.*?)(?:-master|-main)?$");
    return name && source_is_tab(file) && strcasecmp(path_stem(arena, file), name) == 0;
}

static bool is_worth_entering(watch_t *watch, const char *folder)
{
    (void)watch;
    return strcmp(path_name(folder), "node_modules") != 0;
}

// The later is the likelier to be what a folder is about.
typedef enum {
    RANK_NONE,
    RANK_HEX,
    RANK_ELF,
    RANK_OF_A_LIBRARY,
    RANK_PASTED,
    RANK_FOREIGN,
    RANK_EXAMPLE,
    RANK_SET_ASIDE,
    RANK_BELOW,
    RANK_BELOW_AND_NAMED,
    RANK_AT_TOP,
    RANK_AT_TOP_AND_NAMED,
} rank_t;

static bool is_foreign(watch_t *watch, const char *file, const char *relative)
{
    recipe_t recipe;
    if (project_kind_of(file) == PROJECT_PLATFORMIO) {
        return !settings_read(watch, file, NULL, &recipe, &(problem_t){""});
    }
    return source_foreign_header(watch->arena, source_code(watch, file)) ||
           string_match(watch->arena, relative,
                        "(?i:esp32|esp8266|nodemcu|stm32|nrf5|teensy)|/ARM/");
}

static rank_t rank_of(watch_t *watch, const char *folder, const char *file)
{
    arena_t *arena = watch->arena;
    const char *relative = file + strlen(folder);
    if (path_has_extension(file, ".elf") || path_has_extension(file, ".hex")) {
        return path_has_extension(file, ".elf") ? RANK_ELF : RANK_HEX;
    }
    if (!is_firmware(watch, file)) {
        return source_is_pasted_sketch(file) ? RANK_PASTED : RANK_NONE;
    }
    if (project_kind_of(file) != PROJECT_PLATFORMIO && platformio_above(watch, file) &&
        path_is_under(platformio_above(watch, file), folder)) {
        return RANK_NONE;
    }
    if (string_match(arena, relative, "(?i)/(?:libs?|library|libraries|extras|build)/")) {
        return RANK_OF_A_LIBRARY;
    }
    if (is_foreign(watch, file, relative)) {
        return RANK_FOREIGN;
    }
    if (string_match(arena, relative, "(?i)/examples?/")) {
        return RANK_EXAMPLE;
    }
    if (string_match(arena, relative,
                     "(?i)/(?:tests?|old|archived?|backup|experimental)/|"
                     "[-_ .](?:old|orig|original|backup|bak|copy)\\.\\w+$")) {
        return RANK_SET_ASIDE;
    }
    if (strchr(relative + 1, '/')) {
        return is_named_after(arena, file, folder) ? RANK_BELOW_AND_NAMED : RANK_BELOW;
    }
    return is_named_after(arena, file, folder) ? RANK_AT_TOP_AND_NAMED : RANK_AT_TOP;
}

// A project often keeps a sketch that only sets up its radio or scans its bus. NULL unless just one
// of these sketches is about a vital sign.
static const char *only_vital_one(watch_t *watch, const list_t *files)
{
    list_t vital = {0};
    for (size_t i = 0; i < files->count; i++) {
        const char *file = files->items[i];
        if (project_kind_of(file) != PROJECT_SKETCH) {
            return NULL;
        }
        if (string_match(watch->arena, source_code(watch, file),
                         "(?i)bpm|heart|beat|pulse|spo2|oxim|breath|respir|ecg")) {
            list_add(watch->arena, &vital, file);
        }
    }
    return vital.count == 1 ? vital.items[0] : NULL;
}

static const char *choose_in_folder(watch_t *watch, const char *given, const char *folder,
                                    problem_t *problem)
{
    arena_t *arena = watch->arena;
    list_t plain = LIST("platformio.ini", arena_printf(arena, "%s.ino", path_name(folder)));
    for (size_t i = 0; i < plain.count; i++) {
        if (watch_is_file(watch, path_in(arena, folder, plain.items[i]))) {
            return path_in(arena, folder, plain.items[i]);
        }
    }
    list_t best = {0};
    rank_t best_rank = RANK_HEX;
    // What lies deeper is looked at only if no firmware is at the top.
    for (int pass = 0; pass < 2 && best_rank < RANK_AT_TOP; pass++) {
        list_t files =
            pass ? watch_tree(watch, folder, is_worth_entering) : watch_list(watch, folder);
        for (size_t i = 0; i < files.count; i++) {
            rank_t rank = rank_of(watch, folder, files.items[i]);
            best = rank > best_rank ? (list_t){0} : best;
            best_rank = rank > best_rank ? rank : best_rank;
            list_add_new(arena, &best, rank == best_rank ? files.items[i] : NULL);
        }
    }
    const char *only = best.count == 1 ? best.items[0] : only_vital_one(watch, &best);
    if (only) {
        return only;
    }
    if (best.count == 0) {
        problem_set(problem,
                    "%s: holds no firmware: no sketch, no platformio.ini, no C or C++ program for "
                    "an AVR, and no .elf or .hex",
                    given);
        return NULL;
    }
    problem_set(problem, "%s: holds %zu firmwares; name one:", given, best.count);
    list_sort(&best);
    for (size_t i = 0; i < best.count && i < MAX_LISTED; i++) {
        problem_append(problem, "\n  %s%s", given,
                       best.items[i] + strlen(folder) + (given[strlen(given) - 1] == '/'));
    }
    problem_append(problem, "%s", best.count > MAX_LISTED ? "\n  ..." : "");
    return NULL;
}

static const char *locate(watch_t *watch, const char *path, problem_t *problem)
{
    const char *file = path_absolute(watch->arena, path);
    if (path_is_folder(file)) {
        file = choose_in_folder(watch, path, file, problem);
    }
    const char *settings =
        file && project_kind_of(file) == PROJECT_PROGRAM ? platformio_above(watch, file) : NULL;
    return settings ? settings : file;
}

const char *project_locate(arena_t *arena, const char *path, problem_t *problem)
{
    if (!path_is_folder(path) && project_kind_of(path) != PROJECT_PROGRAM) {
        return path;
    }
    arena_t scratch = {0};
    const char *file = locate(watch_create(&scratch), path, problem);
    file = file ? arena_printf(arena, "%s", file) : NULL;
    arena_release(&scratch);
    return file;
}

// A name such as main or src says nothing, so a folder above gives it.
static const char *name_of(arena_t *arena, const char *file)
{
    const char *name = arena_copy(arena, path_name(file), strcspn(path_name(file), "."));
    for (const char *folder = path_folder(arena, file);
         folder[0] == '/' && folder[1] &&
         string_match(arena, name, "(?i)^(?:|main|platformio|src|source|fw|firmware|code)$");
         folder = path_folder(arena, folder)) {
        name = path_name(folder);
    }
    return name;
}

static const char *nearest_board(const recipe_t *recipe)
{
    const char *chip = recipe->chip ? recipe->chip : "";
    if (strcmp(chip, "atmega2560") == 0 || strcmp(chip, "attiny85") == 0) {
        return chip[2] == 'm' ? "mega" : "attiny85";
    }
    if (strcmp(chip, "atmega328p") != 0 && strcmp(chip, "atmega328") != 0) {
        return NULL;
    }
    bool has_a6 = recipe->fqbn && (strstr(recipe->fqbn, ":nano") || strstr(recipe->fqbn, ":pro") ||
                                   strstr(recipe->fqbn, ":mini") || strstr(recipe->fqbn, ":fio"));
    if (has_a6) {
        return recipe->clock_hz == 8000000 ? "pro-mini-3v3" : "nano";
    }
    return "uno";
}

bool project_find(arena_t *arena, const char *path, project_t *project, problem_t *problem)
{
    const char *file = project_locate(arena, path, problem);
    if (!file) {
        return false;
    }
    file = path_absolute(arena, file);
    *project = (project_t){.kind = project_kind_of(file), .path = file};
    bool is_named = project->kind == PROJECT_SKETCH || project->kind == PROJECT_IMAGE;
    project->name = is_named && !path_is_folder(path)
                        ? arena_copy(arena, path_name(file), strcspn(path_name(file), "."))
                        : name_of(arena, file);
    if (project->kind == PROJECT_IMAGE) {
        return true;
    }
    watch_t *watch = watch_create(arena);
    recipe_t recipe;
    if (!settings_read(watch, file, NULL, &recipe, problem)) {
        return false;
    }
    project->chip = recipe.chip;
    project->clock_hz = recipe.clock_hz;
    project->board = nearest_board(&recipe);
    project->asked_in = recipe.asked_in;
    return true;
}

#define UNDECLARED(names) "'(?:" names ")' (?:was not declared|undeclared)"

const char *project_board_to_try(const problem_t *failure)
{
    static const char *const signs[][2] = {
        {"attiny85", "iotnx5\\.h|" UNDECLARED("USI[A-Z]{2,3}\\d?|TCCR1|GIMSK|PLLCSR|PCMSK")},
        {"mega", "is too big|the program is \\d+ bytes, but|the variables reach|" UNDECLARED(
                     "Serial[123]|A(?:[89]|1[0-5])|(?:PORT|DDR|PIN)[AE-HJ-L]|TCCR[345][ABC]|"
                     "(?:TCNT|TIMSK|ICR)[345]|OCR[345][ABC]|U(?:CSR|BRR|DR)[123][ABCHL]?|MUX5")},
    };
    arena_t scratch = {0};
    const char *board = NULL;
    for (size_t i = 0; !board && i < sizeof signs / sizeof signs[0]; i++) {
        board = string_match(&scratch, failure->message, signs[i][1]) ? signs[i][0] : NULL;
    }
    arena_release(&scratch);
    return board;
}
