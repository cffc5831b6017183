#include "sim/discover/wiring.h"

#include <stdlib.h>
#include <string.h>

#include "sim/discover/fittings.h"
#include "sim/discover/mega_pins.h"
#include "sim/discover/progress.h"
#include "sim/document/library.h"
#include "sim/image/load.h"
#include "sim/mcu/devices.h"
#include "sim/run/serial_pins.h"
#include "sim/sketch/project.h"

#define MAX_ROUNDS 24
#define STEP_NS (NS_PER_S / 4)

// How long a firmware is watched after it last did something new, by what it has come to.
#define WORKING_S 3
#define WAITING_S 5
#define UNFINISHED_S 14  // it samples, but has shown no numbers or has outputs yet to be explained
#define SLOW_START_S 22  // nothing gets it going
#define SILENT_PORT_S 65 // it has a serial port in software, and has shown no numbers anywhere
#define LONGEST_ROUND_S 75

// Beside these static data, a screen's buffer of 1 KiB leaves an Uno no room for a stack.
#define CROWDED_RAM_END (0x100 + 800)

// Faster than a lamp that shows the beats.
#define SWITCHING_HZ 6

typedef struct {
    search_t search;
    bool may_move; // to another board
    mega_pins_t *mega_pins;
} attempt_t;

// A serial line rests high until its first byte, and so does an LED that lights the finger.
static bool has_idle_output(const observation_t *seen)
{
    FOR_EACH_PIN(pin, seen)
    {
        if (!pin->is_taken && pin->use.drive == PAD_DRIVES_HIGH && pin->edge_count <= 3) {
            return true;
        }
    }
    return false;
}

static int quiet_s(const observation_t *seen, int waiting_s)
{
    if (progress_sensing_ns(seen) == NEVER_NS) {
        return waiting_s;
    }
    bool has_text = false;
    bool has_lcd = false;
    for (const watched_text_t *text = seen->texts; text < seen->texts + seen->text_count; text++) {
        const signal_t *signal = timeline_signal(seen->run->scenario->timeline, text->signal);
        has_lcd |= text->is_screen && signal->screen_width == 0;
        has_text |= text->is_screen || text->last_ns > 0;
    }
    bool has_inputs = false;
    bool has_serial_input = false;
    FOR_EACH_PIN(pin, seen)
    {
        has_inputs |= observation_is_open_input(seen, pin->number);
        has_serial_input |= pin_may_receive_serial(pin);
    }
    bool is_working = progress_is_working(seen);
    if (has_idle_output(seen)) {
        return has_serial_input && !is_working ? SILENT_PORT_S : UNFINISHED_S;
    }
    if (!is_working && (has_text || has_inputs)) {
        return UNFINISHED_S;
    }
    return has_lcd ? 2 * WORKING_S : WORKING_S;
}

static bool find_parts(search_t *search, bool is_settled)
{
    // The pins of a bus could pass for those of a simpler part, so each waits for those before it.
    return find_spi_oled(search, is_settled) || find_twi_parts(search, is_settled) ||
           find_parallel_lcd(search, is_settled) || find_one_pin_parts(search, is_settled);
}

static bool needs_mega_pin(const attempt_t *attempt)
{
    return attempt->mega_pins && mega_pins_first(attempt->mega_pins);
}

// Runs on until the firmware asks for a part, which it returns, or has settled.
static bool watch_for_parts(attempt_t *attempt, int waiting_s)
{
    search_t *search = &attempt->search;
    observation_t *seen = search->seen;
    // Looking takes longer as the record grows, so it is done ever more rarely.
    for (int64_t look_ns = 0; observation_until(seen, observation_now_ns(seen) + STEP_NS);) {
        int64_t now_ns = observation_now_ns(seen);
        int64_t quiet_ns = quiet_s(seen, waiting_s) * NS_PER_S;
        if (needs_mega_pin(attempt) || now_ns >= LONGEST_ROUND_S * NS_PER_S ||
            now_ns >= later_ns(seen->news_ns, search->started_ns) + quiet_ns) {
            break;
        }
        if (now_ns >= look_ns) {
            look_ns = now_ns * 3 / 2;
            if (find_parts(search, false)) {
                return true;
            }
        }
    }
    return !needs_mega_pin(attempt) && find_parts(search, true);
}

static bool pulse_digital_input(search_t *search)
{
    const watched_pin_t *pins[1];
    if (search->pulsed_pin != MCU_NO_PIN || progress_senses_pulse(search->seen) ||
        !progress_open_inputs(search->seen, pins, 1) || pins[0]->has_action ||
        pins[0]->has_resistor || pin_may_receive_serial(pins[0])) {
        return false;
    }
    search->pulsed_pin = pins[0]->number;
    return true;
}

// Returns whether the bench has changed, and must be watched again.
static bool improve(attempt_t *attempt)
{
    search_t *search = &attempt->search;
    const observation_t *seen = search->seen;
    if (watch_for_parts(attempt, WAITING_S)) {
        return true;
    }
    for (int64_t news_ns = -1; !seen->run->has_ended && !needs_mega_pin(attempt);) {
        if (news_ns == seen->news_ns || observation_now_ns(seen) >= LONGEST_ROUND_S * NS_PER_S) {
            return false;
        }
        news_ns = seen->news_ns;
        if (try_int_pin(search) || try_pull_ups(search) || try_twi_parts(search) ||
            try_turned_oled(search) || try_buttons(search) || pulse_digital_input(search) ||
            try_keys(search) || watch_for_parts(attempt, SLOW_START_S)) {
            return true;
        }
    }
    return false;
}

static bool open_watch(attempt_t *attempt, problem_t *problem)
{
    search_t *search = &attempt->search;
    search_close(search, search->seen);
    search->seen = search_open(search, &search->fittings, problem);
    attempt->mega_pins = search->seen && attempt->may_move ? mega_pins_watch(search->seen) : NULL;
    return search->seen != NULL;
}

static bool wire(attempt_t *attempt, problem_t *problem)
{
    search_t *search = &attempt->search;
    search->pulsed_pin = MCU_NO_PIN;
    if (!open_watch(attempt, problem)) {
        return false;
    }
    search->board =
        bench_with(search->arena, NULL, "%s", bench_text(search->arena, search->seen->board));
    for (int round = 1;; round++) {
        fittings_t before = search->fittings;
        if (!improve(attempt)) {
            return true;
        }
        // A part may not suit the board that was given.
        if (round == MAX_ROUNDS || !open_watch(attempt, problem)) {
            search->fittings = before;
            return open_watch(attempt, problem) &&
                   (observation_until(search->seen, UNFINISHED_S * NS_PER_S), true);
        }
    }
}

static void close_attempt(void *resource)
{
    search_t *search = resource;
    observation_close(search->seen);
}

// `board` has the keys of one, or is NULL for the bench's own. NULL if the bench does not open.
static attempt_t *attempt_on(const search_t *given, const char *board, bool may_move,
                             problem_t *problem)
{
    attempt_t *attempt = ARENA_NEW(given->arena, attempt_t);
    attempt->may_move = may_move;
    attempt->search = (search_t){given->arena, given->request, .bench = given->bench};
    if (board) {
        attempt->search.bench = bench_with(given->arena, given->bench, "{\"board\": {%s}}", board);
    }
    arena_defer(given->arena, close_attempt, &attempt->search);
    return wire(attempt, problem) ? attempt : NULL;
}

static attempt_t *attempt_on_built_in(const search_t *given, const char *name, bool may_move,
                                      problem_t *problem)
{
    return attempt_on(given, arena_printf(given->arena, "\"extends\": \"%s\"", name), may_move,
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
static const char *reason_for_mega(const attempt_t *uno)
{
    const observation_t *seen = uno->search.seen;
    if (needs_mega_pin(uno)) {
        return arena_printf(uno->search.arena, "it uses pin %d", mega_pins_first(uno->mega_pins));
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
static attempt_t *attempt_from_uno(const search_t *given, wiring_t *wiring, problem_t *problem)
{
    arena_t *arena = given->arena;
    problem_t ignored;
    wiring->board = "an Uno";
    attempt_t *uno = attempt_on_built_in(given, "uno", true, problem);
    if (!uno) {
        const char *name = project_board_to_try(problem);
        attempt_t *other = name ? attempt_on_built_in(given, name, false, &ignored) : NULL;
        wiring->board = arena_printf(arena, "%s, as it does not build for an Uno",
                                     board_words(arena, other ? name : ""));
        return other;
    }
    const char *reason = reason_for_mega(uno);
    attempt_t *mega = reason ? attempt_on_built_in(given, "mega", false, &ignored) : NULL;
    bool is_better = mega && !observation_has_crashed(mega->search.seen) &&
                     (observation_has_crashed(uno->search.seen) ||
                      progress_sensing_ns(mega->search.seen) != NEVER_NS);
    if (mega && (is_better || needs_mega_pin(uno))) {
        wiring->simulated_s =
            uno->search.simulated_s + s_from_ns(observation_now_ns(uno->search.seen));
        wiring->board = arena_printf(arena, "a Mega, as %s", reason);
        return mega;
    }
    if (samples_nano_pins(uno->search.seen)) {
        wiring->board = "a Nano, as it samples A6 or A7";
        return attempt_on_built_in(given, "nano", false, problem);
    }
    return needs_mega_pin(uno) ? attempt_on_built_in(given, "uno", false, problem) : uno;
}

static attempt_t *attempt_on_any_board(const search_t *given, wiring_t *wiring, problem_t *problem)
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
        return attempt_from_uno(given, wiring, problem);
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
    return attempt_on(given, keys, false, problem);
}

static int compare_rates(const void *one, const void *other)
{
    const analog_input_t *first = one;
    const analog_input_t *second = other;
    // Channels that are sampled in turn differ only by chance.
    double ratio = second->rate_hz / first->rate_hz;
    return fabs(log(ratio)) > 0.1 ? (ratio > 1) - (ratio < 1) : first->channel - second->channel;
}

static const char *copy(arena_t *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text));
}

static void list_inputs(arena_t *arena, const observation_t *seen, wiring_t *wiring)
{
    int64_t now_ns = observation_now_ns(seen);
    int64_t started_ns = progress_sensing_ns(seen);
    wiring->started_s = started_ns == NEVER_NS ? 0 : s_from_ns(started_ns);
    FOR_EACH_PIN(pin, seen)
    {
        const usage_t *usage = &seen->inputs[INPUT_ANALOG][pin->number];
        if (usage->count > 0 && wiring->analog_count < MAX_WIRING_ITEMS) {
            wiring->analog[wiring->analog_count++] = (analog_input_t){
                copy(arena, pin->analog_name), pin->channel,
                usage_rate_hz(usage, usage->count, now_ns), pin->reference_v, pin->is_taken};
            wiring->started_s = fmax(wiring->started_s, s_from_ns(usage->first_ns));
        }
    }
    qsort(wiring->analog, wiring->analog_count, sizeof *wiring->analog, compare_rates);
    bool has_soft_serial = false;
    JSON_FOR_EACH (probe, json_member(seen->board, "probes")) {
        has_soft_serial |= json_member(probe, "serial") && json_member(probe, "pin");
    }
    const watched_pin_t *pins[MAX_WIRING_ITEMS];
    size_t count = progress_open_inputs(seen, pins, MAX_WIRING_ITEMS);
    for (size_t i = 0; i < count; i++) {
        const watched_pin_t *pin = pins[i];
        const usage_t *usage = &seen->inputs[INPUT_DIGITAL][pin->number];
        if (has_soft_serial && pin_may_receive_serial(pin)) {
            continue;
        }
        wiring->digital[wiring->digital_count++] = (digital_input_t){
            copy(arena, pin->name), pin->use.has_own_interrupt || pin->use.has_change_interrupt,
            pin->use.drive == PAD_PULLS_UP, usage_rate_hz(usage, pin->read_count, now_ns),
            pin->has_action};
    }
}

static double high_share(const watched_pin_t *pin)
{
    return pin->samples_by_level[1] / (double)(pin->samples_by_level[0] + pin->samples_by_level[1]);
}

static bool may_be_led(const watched_pin_t *pin)
{
    return !pin->is_taken && !pin->use.is_overridden && pin->switch_count > 2;
}

// Two LEDs that take turns may do so slowly.
static bool is_switched(const watched_pin_t *pin, double sampled_s)
{
    bool has_partner = false;
    FOR_EACH_PIN(other, pin->seen)
    {
        has_partner |= other != pin && may_be_led(pin) && may_be_led(other) &&
                       fabs(high_share(pin) + high_share(other) - 1) < 0.1 &&
                       abs((int)pin->switch_count - (int)other->switch_count) <= 2;
    }
    return has_partner || (may_be_led(pin) && pin->switch_count >= SWITCHING_HZ * sampled_s);
}

static bool has_transmitter_on(const observation_t *seen, int port)
{
    if (port >= mcu_serial_port_count(seen->mcu)) {
        return false;
    }
    int pin = mcu_serial_pin(seen->mcu, port);
    return pin == MCU_NO_PIN || seen->pins[pin].use.is_overridden;
}

static const char *where_is(arena_t *arena, const observation_t *seen, const watched_text_t *text)
{
    node_t *node = seen->run->scenario->nodes->node;
    if (text->is_screen) {
        return timeline_signal(node->timeline, text->signal)->screen_width ? "the OLED" : "the LCD";
    }
    for (int port = 0; port < SERIAL_PORT_COUNT; port++) {
        if (node->serial[port].signal == text->signal) {
            if (!has_transmitter_on(seen, port)) {
                return NULL;
            }
            return port ? arena_printf(arena, "serial port %d", port) : "the serial port";
        }
    }
    FOR_EACH_PIN(pin, seen)
    {
        serial_pin_reader_t reader =
            pin->name ? serial_pin_reader(node, pin->number) : (serial_pin_reader_t){0};
        if (reader.baud && reader.lines == text->signal) {
            return arena_printf(arena, "%s at %u baud", pin->name, reader.baud);
        }
    }
    return NULL;
}

static void list_outputs(arena_t *arena, const observation_t *seen, wiring_t *wiring)
{
    double sampled_s = s_from_ns(observation_now_ns(seen)) - wiring->started_s;
    FOR_EACH_PIN(pin, seen)
    {
        if (wiring->switched_count < MAX_WIRING_ITEMS && is_switched(pin, sampled_s)) {
            wiring->switched[wiring->switched_count++] =
                (switched_output_t){copy(arena, pin->name), high_share(pin)};
        }
    }
    for (const watched_text_t *text = seen->texts; text < seen->texts + seen->text_count; text++) {
        const char *where = where_is(arena, seen, text);
        if (where) {
            wiring->texts[wiring->text_count++] =
                (text_output_t){copy(arena, text->name), where, text->is_screen};
        }
    }
}

static void sum_up(search_t *search, wiring_t *wiring)
{
    const observation_t *seen = search->seen;
    fit_lcd_sizes(search);
    wiring->bench = search_bench(search, &search->fittings);
    wiring->has_crashed = observation_has_crashed(seen);
    wiring->simulated_s += search->simulated_s + s_from_ns(observation_now_ns(seen));
    for (size_t i = 0; i < search->fittings.count; i++) {
        if (search->fittings.items[i].words) {
            wiring->attached[wiring->attached_count++] = search->fittings.items[i].words;
        }
    }
    JSON_FOR_EACH (part, json_member(seen->board, "parts")) {
        wiring->has_oximeter |= json_member(part, "infrared") != NULL;
    }
    list_inputs(search->arena, seen, wiring);
    list_outputs(search->arena, seen, wiring);
}

const wiring_t *wiring_find(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                            problem_t *problem)
{
    wiring_t *wiring = ARENA_NEW(arena, wiring_t);
    const search_t given = {arena, request, .bench = bench};
    const json_t *board = json_member(bench, "board");
    attempt_t *attempt = board ? attempt_on(&given, NULL, false, problem)
                               : attempt_on_any_board(&given, wiring, problem);
    if (!attempt) {
        return NULL;
    }
    if (board) {
        const char *name = json_member_text(attempt->search.board, "name");
        wiring->board = name ? board_words(arena, name) : "the board that was given";
    }
    sum_up(&attempt->search, wiring);
    return wiring;
}
