#include "sim/sketch/builder.h"

#include <inttypes.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/image/load.h"
#include "sim/sketch/build.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/fingerprint.h"
#include "sim/sketch/prototypes.h"
#include "sim/sketch/settings.h"

#define ROOM_FOR_ADVICE 900 // at the end of a message

// What the cores for other processors have, as the compiler misses it.
#define FOREIGN_NAMES                                                                              \
    "error: "                                                                                      \
    "(?:WiFi\\.h|'(?:ledc\\w+|hw_timer_t|IntervalTimer|SerialUSB|analogReadResolution|D\\d)')|"    \
    "_ATTR\\b|TwoWire::begin\\((?:const )?int&?, |no member named 'printf'"

typedef struct {
    const workshop_t *workshop;
    const sketch_t *sketch;
    const recipe_t *recipe;
} request_t;

typedef struct {
    const char *image; // NULL if it failed
    const char *missing;
    list_t warnings;
    problem_t problem;
} result_t;

static bool fits(const build_t *build, const char *path)
{
    const image_t *image = image_load(build->arena, path, build->problem);
    if (!image) {
        return false;
    }
    const platform_t *core = build->core;
    uint32_t ram_bytes = 0;
    for (size_t i = 0; i < image->data.count; i++) {
        ram_bytes += (uint32_t)(image->data.spans[i].end - image->data.spans[i].start);
    }
    bool is_flash = core->flash_bytes && image->flash_size > core->flash_bytes;
    if (is_flash || (core->ram_bytes && ram_bytes > core->ram_bytes)) {
        return FAIL(build->problem,
                    "the sketch is too big: it takes %" PRIu32 " bytes of %s, and %s has %" PRIu32,
                    is_flash ? image->flash_size : ram_bytes, is_flash ? "flash" : "RAM",
                    core->fqbn, is_flash ? core->flash_bytes : core->ram_bytes);
    }
    return true;
}

static bool join_tabs(build_t *build)
{
    const char *text = prototypes_join_tabs(build->workshop.watch, build->tabs, build->problem);
    fingerprint_t contents = {0};
    fingerprint_add_text(&contents, text ? text : "");
    build->tabs_salt = contents.hash;
    // In a folder of its own, where a header in quotes is looked for first.
    const char *folder = path_in(build->arena, build->workshop.own, "tabs");
    cache_make_folders(build->arena, folder);
    build->joined_tabs =
        path_in(build->arena, folder, build->is_on_demand ? "main.cpp" : "all.cpp");
    return text && cache_write(build->arena, build->joined_tabs, text, build->problem);
}

static void warn_of_left_out(const build_t *build, const result_t *whole, result_t *result)
{
    list_t all = {0};
    list_t names = {0};
    list_add_all(build->arena, &all, build->recipe->tabs);
    list_add_all(build->arena, &all, build->recipe->sources);
    for (size_t i = 0; i < all.count; i++) {
        if (!list_have(build->tabs, all.items[i]) && !list_have(build->sources, all.items[i]) &&
            strstr(whole->problem.message, all.items[i])) {
            list_add(build->arena, &names, path_name(all.items[i]));
        }
    }
    list_add(
        build->arena, &result->warnings,
        arena_printf(build->arena,
                     "%s does not build together with %s, so it got only the sources whose "
                     "headers it includes",
                     build->recipe->main,
                     names.count ? list_join(build->arena, names, ", ") : "the files beside it"));
}

// `failed` is the attempt with all files, if that came before.
static result_t *attempt(const request_t *request, const platform_t *core, bool is_on_demand,
                         const result_t *failed)
{
    watch_t *watch = request->workshop->watch;
    arena_t *arena = watch->arena;
    const recipe_t *recipe = request->recipe;
    result_t *result = ARENA_NEW(arena, result_t);
    build_t *build = ARENA_NEW(arena, build_t);
    *build = (build_t){
        .arena = arena,
        .problem = &result->problem,
        .workshop = *request->workshop,
        .shared = path_in(arena, request->workshop->cache, "objects"),
        .search = {.watch = watch, .core = core, .recipe = recipe},
        .core = core,
        .recipe = recipe,
        .salt = watch_stamp(watch, core->compiler) + watch_stamp(watch, "/usr/lib/avr/lib/libc.a"),
        .is_on_demand = is_on_demand,
    };
    cache_make_folders(arena, build->shared);
    for (size_t i = 0; i < request->sketch->library_count; i++) {
        list_add(arena, &build->search.given, request->sketch->libraries[i]);
    }
    if (is_on_demand) {
        list_add(arena, recipe->tabs.count ? &build->tabs : &build->sources, recipe->main);
    } else {
        build->tabs = recipe->tabs;
        list_add_all(arena, &build->sources, recipe->sources);
    }
    if ((build->tabs.count == 0 || join_tabs(build)) && build_find_dependencies(build)) {
        const char *image = build_compile(build);
        result->image = image && fits(build, image) ? image : NULL;
    }
    result->missing = build->missing;
    result->warnings = build->warnings;
    if (failed) {
        warn_of_left_out(build, failed, result);
    }
    return result;
}

// The files beside a loose sketch may be its own, or have nothing to do with it.
static result_t *attempt_both_ways(const request_t *request, const platform_t *core)
{
    const recipe_t *recipe = request->recipe;
    result_t *first = attempt(request, core, recipe->shares_folder, NULL);
    if (first->image || !recipe->is_loose || strstr(first->problem.message, "is too big")) {
        return first;
    }
    result_t *second =
        attempt(request, core, !recipe->shares_folder, recipe->shares_folder ? NULL : first);
    if (second->image) {
        return second;
    }
    result_t *narrow = recipe->shares_folder ? first : second;
    bool lacks_files = strstr(narrow->problem.message, "undefined reference") ||
                       (recipe->tabs.count > 1 && !narrow->missing);
    return lacks_files == (narrow == first) ? second : first;
}

static void advise_on_header(arena_t *arena, const recipe_t *recipe, const char *header,
                             problem_t *problem)
{
    if (recipe->is_platformio && recipe->wanted_libraries.count > 0) {
        problem_append(problem,
                       "\nNo library has %s. Run `pio pkg install` in the project, to get its "
                       "lib_deps (%.300s).",
                       header, list_join(arena, recipe->wanted_libraries, ", "));
    } else {
        problem_append(
            problem,
            "\nNo library has %s. Install \"%s\" with the Arduino IDE's Library Manager; "
            "`arduino-cli lib search provides:%s` finds its exact name.",
            header, path_stem(arena, header), path_name(header));
    }
    if (!recipe->is_platformio && recipe->wanted_libraries.count > 0) {
        problem_append(problem, " The sketch's profile lists %.300s.",
                       list_join(arena, recipe->wanted_libraries, ", "));
    }
    problem_append(problem, " Or put it in ~/Arduino/libraries, or name its folder with "
                            "--libraries, or in a scenario's firmware.libraries.");
}

static void advise(const request_t *request, const char *fqbn, result_t *result)
{
    watch_t *watch = request->workshop->watch;
    problem_t *problem = &result->problem;
    const char *foreign = source_foreign_header(watch->arena, problem->message);
    foreign = foreign
                  ? foreign
                  : source_foreign_header(watch->arena, source_code(watch, request->recipe->main));
    char *end = problem->message + sizeof problem->message - ROOM_FOR_ADVICE;
    if (problem->message + strlen(problem->message) > end) {
        *end = '\0';
        end = strrchr(problem->message, '\n');
        *(end ? end : problem->message + strlen(problem->message)) = '\0';
        problem_append(problem, "\n...");
    }
    if (foreign && result->missing && !strcasestr(foreign, result->missing) &&
        strcmp(result->missing, "WiFi.h") != 0) {
        foreign = NULL; // it may stand in a branch for another board
    }
    if (foreign && result->missing) {
        problem_prefix(
            problem,
            "it includes %s, so it was written for another kind of processor, such as an "
            "ESP32 or an ARM, and the rig runs only classic AVR chips.\n",
            foreign);
    } else if (fqbn && strcmp(fqbn, ATTINY85_FQBN) == 0 &&
               (!result->missing || list_have(LIST("Wire.h", "SPI.h"), result->missing))) {
        problem_append(problem,
                       "\nDebian's core has no Serial, Wire or SPI for an ATtiny85. If the "
                       "sketch was written for another core, such as ATTinyCore, install "
                       "that with the IDE or in ~/Arduino/hardware.");
    } else if (result->missing) {
        advise_on_header(watch->arena, request->recipe, result->missing, problem);
    }
    if (!(foreign && result->missing) &&
        string_match(watch->arena, problem->message, FOREIGN_NAMES)) {
        problem_append(problem, "\nIt may be for another kind of processor, such as an ESP32 or an "
                                "ARM. The rig runs only classic AVR chips.");
    }
}

// The board decides the chip and the clock, whatever the project was written for.
static void warn_of_other_board(arena_t *arena, const sketch_t *sketch, const char *asker,
                                const char *chip, uint32_t clock_hz, list_t *warnings)
{
    if (chip && strcmp(chip, sketch->chip) != 0 && !string_starts(chip, sketch->chip)) {
        list_add(arena, warnings,
                 arena_printf(arena, "%s is for an %s, but it is built for the board's %s", asker,
                              chip, sketch->chip));
    }
    if (clock_hz && clock_hz != sketch->clock_hz) {
        list_add(arena, warnings,
                 arena_printf(arena, "%s is for %g MHz, but it is built for the board's %g MHz",
                              asker, clock_hz / 1e6, sketch->clock_hz / 1e6));
    }
}

static result_t *attempt_with_arduino(const request_t *request, const char *fqbn)
{
    arena_t *arena = request->workshop->watch->arena;
    result_t *result = ARENA_NEW(arena, result_t);
    platform_t core;
    if (!platform_open(request->workshop->watch, fqbn, request->sketch->clock_hz, &core,
                       &result->problem)) {
        return result;
    }
    result = attempt_both_ways(request, &core);
    if (!result->image) {
        advise(request, fqbn, result);
    } else if (request->sketch->fqbn) {
        warn_of_other_board(arena, request->sketch, fqbn, NULL, core.usual_clock_hz,
                            &result->warnings);
    }
    return result;
}

static result_t *attempt_cores(const request_t *request)
{
    watch_t *watch = request->workshop->watch;
    const sketch_t *sketch = request->sketch;
    const recipe_t *recipe = request->recipe;
    const char *usual = platform_usual_fqbn(sketch->chip);
    if (!recipe->uses_arduino && !sketch->fqbn) {
        platform_t plain = platform_without_arduino(watch->arena, sketch->chip, sketch->clock_hz);
        result_t *result = attempt_both_ways(request, &plain);
        if (result->image || !result->missing || !usual) {
            return result;
        }
    }
    bool suits_board = recipe->fqbn && (!recipe->chip || strcmp(recipe->chip, sketch->chip) == 0);
    if (sketch->fqbn || suits_board) {
        return attempt_with_arduino(request, sketch->fqbn ? sketch->fqbn : recipe->fqbn);
    }
    result_t *result = usual ? attempt_with_arduino(request, usual) : NULL;
    // Few sketches for an ATtiny were written for Arduino's own core.
    const char *other = !result || (!result->image && string_starts(sketch->chip, "attiny"))
                            ? platform_installed_fqbn(watch, sketch->chip, sketch->clock_hz)
                            : NULL;
    if (other) {
        result = attempt_with_arduino(request, other);
        problem_prefix(&result->problem, "as %s, ", other);
    } else if (!result) {
        result = ARENA_NEW(watch->arena, result_t);
        problem_set(&result->problem,
                    "no usual Arduino board has an %s. Give \"fqbn\", or build the .elf yourself",
                    sketch->chip);
    }
    return result;
}

const char *builder_run(const workshop_t *workshop, const sketch_t *sketch, list_t *warnings,
                        problem_t *problem)
{
    arena_t *arena = workshop->watch->arena;
    recipe_t recipe;
    if (!settings_read(workshop->watch, sketch->path, sketch->chip, &recipe, problem)) {
        return NULL;
    }
    recipe_find_sources(workshop->watch, &recipe);
    if (recipe.tabs.count + recipe.sources.count == 0) {
        problem_set(problem, "%s: has no sources", recipe.folder);
        return NULL;
    }
    const result_t *result = attempt_cores(&(request_t){workshop, sketch, &recipe});
    list_add_all(arena, warnings, recipe.warnings);
    list_add_all(arena, warnings, result->warnings);
    if (recipe.asked_in && !sketch->fqbn) {
        warn_of_other_board(arena, sketch, recipe.asked_in, recipe.chip, recipe.clock_hz, warnings);
    }
    if (!result->image) {
        *problem = result->problem;
        for (size_t i = 0; i < recipe.warnings.count; i++) { // they may be the cause
            problem_append(problem, "\n%s", recipe.warnings.items[i]);
        }
    }
    return result->image;
}
