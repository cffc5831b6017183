// Chooses the board, and searches on it.
#include "sim/discover/wiring/wiring.h"

#include <string.h>

#include "sim/discover/wiring/progress.h"
#include "sim/discover/wiring/search.h"
#include "sim/document/library.h"
#include "sim/image/load.h"
#include "sim/sketch/project.h"

// Beside these static data, a screen's buffer of 1 KiB leaves an Uno no room for a stack.
#define CROWDED_RAM_END (0x100 + 800)

static search_t *search_on_built_in(const search_t *given, const char *name, bool may_move,
                                    problem_t *problem)
{
    return search_on(given, arena_printf(given->arena, "\"extends\": \"%s\"", name), may_move,
                     problem);
}

static const struct {
    const char *name, *chip, *words;
} boards[] = {
    {"uno", "atmega328p", "an Uno"},
    {"mega", "atmega2560", "a Mega"},
    {"attiny85", "attiny85", "an ATtiny85"},
    {"nano", "atmega328p", "a Nano"},
    {"pro-mini-3v3", "atmega328p", "a Pro Mini on 3.3 V"},
};

static const char *board_words(arena_t *arena, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        if (strcmp(boards[i].name, name) == 0) {
            return boards[i].words;
        }
    }
    return arena_printf(arena, "the board %s", path_name(name));
}

static bool samples_nano_pins(const observation_t *seen)
{
    FOR_EACH_PIN(pin, seen)
    {
        if (pin->channel >= 6 && seen->inputs[INPUT_ANALOG][pin->number].count > 0) {
            return true;
        }
    }
    return false;
}

// Why the sketch may do better on a Mega, or NULL.
static const char *reason_for_mega(const search_t *uno)
{
    const observation_t *seen = uno->seen;
    if (search_mega_pin(uno)) {
        return arena_printf(uno->arena, "it uses pin %d", search_mega_pin(uno));
    }
    if (observation_has_crashed(seen)) {
        return strstr(seen->run->outcome->problem.message, "its stack ran into")
                   ? "its stack overflows on an Uno"
                   : "it crashes on an Uno";
    }
    return progress_sensing_ns(seen) == NEVER_NS &&
                   seen->run->scenario->nodes->image->data_end > CROWDED_RAM_END
               ? "it runs out of RAM on an Uno"
               : NULL;
}

// For a sketch that does not say what it is for.
static search_t *search_from_uno(const search_t *given, wiring_t *wiring, problem_t *problem)
{
    arena_t *arena = given->arena;
    problem_t ignored;
    wiring->board = "an Uno";
    search_t *uno = search_on_built_in(given, "uno", true, problem);
    if (!uno) {
        const char *name = project_board_to_try(problem);
        search_t *other = name ? search_on_built_in(given, name, false, problem) : NULL;
        if (name && !other) {
            problem_prefix(problem, "on %s, which it seems to be for, ", board_words(arena, name));
        }
        wiring->board = arena_printf(arena, "%s, as it does not build for an Uno",
                                     board_words(arena, other ? name : ""));
        return other;
    }
    const char *reason = reason_for_mega(uno);
    search_t *mega = reason ? search_on_built_in(given, "mega", false, &ignored) : NULL;
    bool is_better =
        mega && !observation_has_crashed(mega->seen) &&
        (observation_has_crashed(uno->seen) || progress_sensing_ns(mega->seen) != NEVER_NS);
    if (mega && (is_better || search_mega_pin(uno))) {
        wiring->simulated_s = uno->simulated_s + s_from_ns(observation_now_ns(uno->seen));
        wiring->board = arena_printf(arena, "a Mega, as %s", reason);
        return mega;
    }
    if (samples_nano_pins(uno->seen)) {
        wiring->board = "a Nano, as it samples A6 or A7";
        return search_on_built_in(given, "nano", false, problem);
    }
    return search_mega_pin(uno) ? search_on_built_in(given, "uno", false, problem) : uno;
}

static search_t *search_on_any_board(const search_t *given, wiring_t *wiring, problem_t *problem)
{
    arena_t *arena = given->arena;
    const json_t *firmware = json_member(given->bench, "firmware");
    const json_t *file = json_member(firmware, "file") ? json_member(firmware, "file") : firmware;
    const char *path =
        file ? library_resolve(arena, given->request->library, &firmware_collection, file, problem)
             : NULL;
    project_t project;
    if (!file) {
        problem_set(problem, "there is no firmware");
    }
    if (!path || !project_find(arena, path, &project, problem)) {
        return NULL;
    }
    if (project.kind == PROJECT_IMAGE) {
        const image_t *image = image_load(arena, path, problem);
        if (!image) {
            return NULL;
        }
        project.chip = image_guess_chip(image);
    }
    if (!project.chip) {
        return search_from_uno(given, wiring, problem);
    }
    for (size_t i = 0; !project.board && i < COUNT_OF(boards); i++) {
        project.board = strcmp(boards[i].chip, project.chip) == 0 ? boards[i].name : NULL;
    }
    const char *keys =
        arena_printf(arena, project.board ? "\"extends\": %s" : "\"mcu\": %s",
                     bench_quote(arena, project.board ? project.board : project.chip));
    wiring->board = project.board ? board_words(arena, project.board)
                                  : arena_printf(arena, "a bare %s", project.chip);
    if (project.clock_hz) {
        keys = arena_printf(arena, "%s, \"clock_hz\": %u", keys, project.clock_hz);
    }
    if (project.asked_in) {
        wiring->board =
            arena_printf(arena, "%s, as %s says", wiring->board, path_name(project.asked_in));
    }
    return search_on(given, keys, false, problem);
}

const wiring_t *wiring_find(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                            problem_t *problem)
{
    wiring_t *wiring = ARENA_NEW(arena, wiring_t);
    const search_t given = {arena, request, .bench = bench};
    const json_t *board = json_member(bench, "board");
    search_t *search = board ? search_on(&given, NULL, false, problem)
                             : search_on_any_board(&given, wiring, problem);
    if (!search) {
        return NULL;
    }
    if (board) {
        const char *name = json_member_text(search->board, "name");
        wiring->board = name ? board_words(arena, name) : "the board that was given";
    }
    search_sum_up(search, wiring);
    return wiring;
}
