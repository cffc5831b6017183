#include "sim/discover/wiring/search.h"

#include "sim/discover/wiring/mega_pins.h"
#include "sim/discover/wiring/progress.h"

#define MAX_ROUNDS 24
#define STEP_NS (NS_PER_S / 4)

// How long a firmware is watched after it last did something new, by what it has come to.
#define WORKING_S 3
#define WAITING_S 5
#define UNFINISHED_S 14  // it samples, but has shown no numbers or has outputs yet to be explained
#define SLOW_START_S 22  // nothing gets it going
#define SILENT_PORT_S 65 // it has a serial port in software, and has shown no numbers anywhere
#define LONGEST_ROUND_S 75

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

int search_mega_pin(const search_t *search)
{
    return search->mega_pins ? mega_pins_first(search->mega_pins) : 0;
}

// Runs on until the firmware asks for a part, which it returns, or has settled.
static bool watch_for_parts(search_t *search, int waiting_s)
{
    observation_t *seen = search->seen;
    // Looking takes longer as the record grows, so it is done ever more rarely.
    for (int64_t look_ns = 0; observation_until(seen, observation_now_ns(seen) + STEP_NS);) {
        int64_t now_ns = observation_now_ns(seen);
        int64_t quiet_ns = quiet_s(seen, waiting_s) * NS_PER_S;
        if (search_mega_pin(search) || now_ns >= LONGEST_ROUND_S * NS_PER_S ||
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
    return !search_mega_pin(search) && find_parts(search, true);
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
static bool improve(search_t *search)
{
    const observation_t *seen = search->seen;
    if (watch_for_parts(search, WAITING_S)) {
        return true;
    }
    for (int64_t news_ns = -1; !seen->run->has_ended && !search_mega_pin(search);) {
        if (news_ns == seen->news_ns || observation_now_ns(seen) >= LONGEST_ROUND_S * NS_PER_S) {
            return false;
        }
        news_ns = seen->news_ns;
        if (try_int_pin(search) || try_pull_ups(search) || try_twi_parts(search) ||
            try_turned_oled(search) || try_buttons(search) || pulse_digital_input(search) ||
            try_keys(search) || watch_for_parts(search, SLOW_START_S)) {
            return true;
        }
    }
    return false;
}

static bool open_watch(search_t *search, problem_t *problem)
{
    search_close(search, search->seen);
    search->seen = search_open(search, &search->fittings, problem);
    search->mega_pins = search->seen && search->may_move ? mega_pins_watch(search->seen) : NULL;
    return search->seen != NULL;
}

static bool wire(search_t *search, problem_t *problem)
{
    search->pulsed_pin = MCU_NO_PIN;
    if (!open_watch(search, problem)) {
        return false;
    }
    search->board =
        bench_with(search->arena, NULL, "%s", bench_text(search->arena, search->seen->board));
    for (int round = 1;; round++) {
        fittings_t before = search->fittings;
        if (!improve(search)) {
            return true;
        }
        // A part may not suit the board that was given.
        if (round == MAX_ROUNDS || !open_watch(search, problem)) {
            search->fittings = before;
            if (!open_watch(search, problem)) {
                return false;
            }
            observation_until(search->seen, UNFINISHED_S * NS_PER_S);
            return true;
        }
    }
}

static void close_search(void *resource)
{
    search_t *search = resource;
    observation_close(search->seen);
}

search_t *search_on(const search_t *given, const char *board, bool may_move, problem_t *problem)
{
    search_t *search = ARENA_NEW(given->arena, search_t);
    *search = (search_t){given->arena, given->request, .bench = given->bench, .may_move = may_move};
    if (board) {
        search->bench = bench_with(given->arena, given->bench, "{\"board\": {%s}}", board);
    }
    arena_defer(given->arena, close_search, search);
    return wire(search, problem) ? search : NULL;
}
