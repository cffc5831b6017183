#include "sim/discover/discover.h"

#include <string.h>

#include "sim/discover/choice.h"
#include "sim/discover/clues.h"
#include "sim/discover/start.h"
#include "sim/document/merge.h"
#include "sim/document/save.h"
#include "sim/sketch/sketch.h"

// Such firmware is more likely a thermometer than one for an unusual module.
#define MAX_TRIED_WITHOUT_WORDS 4

typedef struct {
    arena_t *arena;
    const discovery_request_t *given;
    scenario_request_t request; // without the changes, which the bench has
    start_t start;
    chooser_t chooser;
    const wiring_t *wiring; // NULL for a scenario
    choice_t choice;
    const char *sensors; // those that were added, in words
    bool has_no_vital_words;
    problem_t *problem;
} discovery_t;

static bool senses_the_body(const json_t *value)
{
    bool found = (value->text && strncmp(value->text, "subject.", strlen("subject.")) == 0) ||
                 json_member(value, "recording");
    JSON_FOR_EACH (child, value) {
        found = found || senses_the_body(child);
    }
    return found;
}

static bool try_as_it_is(discovery_t *discovery, const json_t *bench)
{
    const wiring_t *wiring = discovery->wiring;
    candidate_t candidate = {
        .bench = wiring ? sensors_idle_inputs(discovery->arena, wiring, bench) : bench,
        .bare = bench,
    };
    return choice_improve(&discovery->chooser, &(candidates_t){&candidate, 1}, &discovery->choice,
                          discovery->problem);
}

static const char *gather_clues(discovery_t *discovery)
{
    arena_t arena = {0};
    const json_t *bench = discovery->wiring->bench;
    const run_t *run = bench_open(&arena, &discovery->request, bench, 1, discovery->problem);
    const json_t *firmware = json_member(bench, "firmware");
    const char *file = firmware->text ? firmware->text : json_member_text(firmware, "file");
    const image_t *image = run ? run->scenario->nodes->image : NULL;
    const char *clues = image ? clues_gather(discovery->arena, discovery->start.name,
                                             path_same_file(file, image->path) ? NULL : file, image)
                              : NULL;
    arena_release(&arena);
    return clues;
}

// The sensor of a board that the user gave is the only one, but it may be on the wrong pin.
static bool place_given_sensor(discovery_t *discovery)
{
    const wiring_t *wiring = discovery->wiring;
    candidates_t moved = {0};
    bool is_sampled = false;
    for (size_t i = 0; i < wiring->analog_count; i++) {
        is_sampled |= wiring->analog[i].is_taken;
    }
    if (discovery->given->board &&
        !sensors_propose(discovery->arena, &discovery->request, wiring, wiring->bench, "",
                         discovery->given->board, &moved, discovery->problem)) {
        return false;
    }
    bool stays = is_sampled || moved.count == 0 || wiring->analog_count == 0;
    return (!stays || try_as_it_is(discovery, wiring->bench)) &&
           choice_improve(&discovery->chooser, &moved, &discovery->choice, discovery->problem);
}

// Some MAX30102 modules have their LEDs the other way round, and firmware is written for those too.
static bool try_swapped_leds(discovery_t *discovery, const char *clues)
{
    arena_t *arena = discovery->arena;
    choice_t *choice = &discovery->choice;
    const json_t *board =
        bench_board(arena, &discovery->request, choice->candidate.bare, discovery->problem);
    bool may_give_spo2 =
        choice->readings.found[VITAL_SPO2].certainty || clues_count(clues, SPO2_WORDS);
    JSON_FOR_EACH (part, json_member(board, "parts")) {
        const char *type = json_member_text(part, "type");
        if (type && strcmp(type, "max30102") == 0 && may_give_spo2) {
            const json_t *bare =
                bench_with(arena, choice->candidate.bare,
                           "{\"board\": {\"parts\": {%s: {\"swapped_leds\": true}}}}",
                           bench_quote(arena, part->key));
            candidate_t swapped = {sensors_idle_inputs(arena, discovery->wiring, bare), bare,
                                   "the oximeter's LEDs swapped, as on some modules",
                                   .is_named = true, .gives_spo2 = true};
            return choice_improve(&discovery->chooser, &(candidates_t){&swapped, 1}, choice,
                                  discovery->problem);
        }
    }
    return board != NULL;
}

static bool choose_sensors(discovery_t *discovery, const char *clues)
{
    arena_t *arena = discovery->arena;
    const wiring_t *wiring = discovery->wiring;
    choice_t *choice = &discovery->choice;
    candidates_t first = {0};
    if (!wiring->has_oximeter && !sensors_propose(arena, &discovery->request, wiring, wiring->bench,
                                                  clues, NULL, &first, discovery->problem)) {
        return false;
    }
    if (discovery->has_no_vital_words && first.count > MAX_TRIED_WITHOUT_WORDS) {
        first.count = MAX_TRIED_WITHOUT_WORDS;
    }
    if (first.count ? !choice_improve(&discovery->chooser, &first, choice, discovery->problem)
                    : !try_as_it_is(discovery, wiring->bench)) {
        return false;
    }
    if (wiring->has_oximeter && !try_swapped_leds(discovery, clues)) {
        return false;
    }
    if (!wiring->has_oximeter && choice_certainty(&choice->readings) < CERTAINTY_MOVES) {
        return true;
    }
    const char *text = choice->candidate.text;
    candidates_t second;
    if (!sensors_propose(arena, &discovery->request, wiring, choice->candidate.bare, clues, NULL,
                         &second, discovery->problem) ||
        !choice_add_second(&discovery->chooser, &second, choice, discovery->problem)) {
        return false;
    }
    discovery->sensors = text == choice->candidate.text ? NULL : text;
    return true;
}

static bool find_sensor_and_readings(discovery_t *discovery)
{
    const json_t *bench = discovery->start.bench;
    if (discovery->start.is_scenario && !discovery->given->board) {
        return try_as_it_is(discovery, bench);
    }
    const json_t *given =
        json_member(bench, "board")
            ? bench_board(discovery->arena, &discovery->request, bench, discovery->problem)
            : bench;
    discovery->wiring =
        given ? wiring_find(discovery->arena, &discovery->request, bench, discovery->problem)
              : NULL;
    const char *clues = discovery->wiring ? gather_clues(discovery) : NULL;
    if (!clues) {
        return false;
    }
    discovery->has_no_vital_words =
        !discovery->wiring->has_oximeter && !sensors_are_spoken_of(clues);
    return given != bench && senses_the_body(given) ? place_given_sensor(discovery)
                                                    : choose_sensors(discovery, clues);
}

static const char *setup_text(const discovery_t *discovery, const json_t *board)
{
    arena_t *arena = discovery->arena;
    const wiring_t *wiring = discovery->wiring;
    if (!wiring) {
        const char *name = json_member_text(board, "name");
        return name ? arena_printf(arena, "the scenario's board, %s", path_name(name))
                    : "the scenario's board";
    }
    const char *items[MAX_WIRING_ITEMS + 3];
    size_t count = 0;
    const char *sensor = discovery->choice.candidate.text;
    if (!sensor && !wiring->has_oximeter) {
        sensor = senses_the_body(board) ? "the sensor of the given board" : "no sensor";
    }
    size_t chips = wiring->has_oximeter ? wiring->attached_count : 0; // the sensor goes first
    for (size_t i = 0; i < chips; i++) {
        items[count++] = wiring->attached[i];
    }
    items[count] = discovery->sensors;
    count += discovery->sensors != NULL;
    items[count] = sensor;
    count += sensor != NULL;
    for (size_t i = chips; i < wiring->attached_count; i++) {
        items[count++] = wiring->attached[i];
    }
    const char *text = wiring->board;
    for (size_t i = 0; i < count; i++) {
        text = arena_printf(arena, "%s%s%s", text,
                            i == 0          ? ", with "
                            : i + 1 < count ? ", "
                                            : " and ",
                            items[i]);
    }
    return text;
}

// Without what its boards say already.
static const json_t *tidied(const discovery_t *discovery, const json_t *bench)
{
    arena_t *arena = discovery->arena;
    const json_t *bases = json_member(json_member(bench, "board"), "extends");
    if (!bases || !discovery->wiring) {
        return bench;
    }
    json_t *tidy = document_moved(arena, bench, NULL); // a copy
    json_t *board = json_member(tidy, "board");
    const json_t *first = json_count(bases) == 2 ? bases->first : NULL;
    if (first && strncmp(first->text, "uno-", strlen("uno-")) == 0 &&
        strcmp(first->next->text, "uno") == 0) {
        json_put_text(arena, board, "extends", first->text);
    }
    const json_t *alone =
        bench_with(arena, NULL, "{\"board\": {\"extends\": %s}}", bench_text(arena, bases));
    const json_t *below = bench_board(arena, &discovery->request, alone, &(problem_t){""});
    json_t *pins = json_member(board, "pins");
    JSON_FOR_EACH (usual, json_member(below, "pins")) {
        if (document_is_same(usual, json_member(pins, usual->key))) {
            json_remove(pins, usual->key);
        }
    }
    if (pins && !pins->first) {
        json_remove(board, "pins");
    }
    return tidy;
}

static double sensor_sample_hz(const wiring_t *wiring, const json_t *board)
{
    double rate_hz = 0;
    for (size_t i = 0; wiring && !wiring->has_oximeter && i < wiring->analog_count; i++) {
        const json_t *source = json_member(json_member(board, "pins"), wiring->analog[i].pin);
        if (source && source->kind == JSON_STRING) {
            rate_hz = fmax(rate_hz, wiring->analog[i].rate_hz);
        }
    }
    return rate_hz;
}

static device_t *conclude(discovery_t *discovery)
{
    arena_t *arena = discovery->arena;
    const choice_t *choice = &discovery->choice;
    readings_t *readings = ARENA_NEW(arena, readings_t);
    *readings = choice->readings;
    device_t *device = ARENA_NEW(arena, device_t);
    device->name = discovery->start.name;
    device->bench = tidied(
        discovery, readings_adopt(arena, readings, choice->candidate.bench, device->reports));
    device->has_crashed = readings->has_crashed;
    const json_t *board =
        bench_board(arena, &discovery->request, device->bench, discovery->problem);
    if (!board) {
        return NULL;
    }
    device->setup = setup_text(discovery, board);
    device->has_no_vital_words = discovery->has_no_vital_words;
    device->sample_hz = sensor_sample_hz(discovery->wiring, board);
    device->has_sensor = senses_the_body(board);
    device->echo = readings->echo_probe[0] ? readings->echo_probe : NULL;
    if (choice_certainty(readings) >= CERTAINTY_MOVES) {
        return device;
    }
    bool has_crashed = false;
    device->trouble =
        wiring_explain(arena, &discovery->request, device->bench, &has_crashed, discovery->problem);
    device->has_crashed |= has_crashed;
    if (device->trouble && device->echo && choice_certainty(readings) == CERTAINTY_NONE) {
        device->trouble = arena_printf(arena, "It only passes on its sensor's samples: %s.\n%s",
                                       readings->echo, device->trouble);
    }
    if (device->trouble && choice->tried_count > 1) {
        int length = (int)strlen(device->trouble);
        length -= length > 0 && device->trouble[length - 1] == '\n';
        device->trouble = arena_printf(
            arena, "%.*s\nNothing followed any of the %zu sensors and pins that were tried.",
            length, device->trouble, choice->tried_count);
    }
    return device->trouble ? device : NULL;
}

// The bench is no file that the user could look into.
static void blame_the_source(const discovery_t *discovery)
{
    const discovery_request_t *given = discovery->given;
    problem_t *problem = discovery->problem;
    scenario_request_t own = given->request;
    own.sketches = discovery->request.sketches;
    own.partial = PARTIAL_ANY;
    problem_t at_source;
    if (discovery->start.is_scenario && discovery->start.bench && !given->board &&
        given->library_count == 0 && !scenario_load(discovery->arena, &own, &at_source)) {
        *problem = at_source;
    }
    int length = 0;
    if (sscanf(problem->message, "the bench:%*[0-9]: %n", &length) >= 0) {
        problem_set(problem, "%s", arena_printf(discovery->arena, "%s", problem->message + length));
    }
}

const device_t *discover(arena_t *arena, const discovery_request_t *request, problem_t *problem)
{
    discovery_t *discovery = ARENA_NEW(arena, discovery_t);
    *discovery = (discovery_t){arena, request, request->request, .problem = problem};
    discovery->request.overlay_path = NULL;
    discovery->request.override_count = 0;
    if (!discovery->request.sketches) {
        discovery->request.sketches = sketch_memo_create(arena);
    }
    bool ok = start_read(arena, request, &discovery->start, problem);
    discovery->chooser =
        (chooser_t){arena, &discovery->request, discovery->start.checks, request->worker_count};
    const device_t *device = ok && find_sensor_and_readings(discovery) ? conclude(discovery) : NULL;
    if (!device) {
        blame_the_source(discovery);
    }
    return device;
}
