// What gets a waiting firmware going: a key, a button, or a level on a pin. Each is tried on a run
// of its own, and kept if the firmware then attends to something that it did not before.
#include <ctype.h>
#include <string.h>

#include "sim/base/pattern.h"
#include "sim/discover/wiring/fittings.h"
#include "sim/discover/wiring/progress.h"

#define MAX_TRIED_PINS 6
#define MAX_KEYS 10

// Nothing more is tried on a firmware that has taken this long.
#define MOST_SIMULATED_S 240

#define STEP_NS (NS_PER_S / 4)
#define TRIAL_NS (7 * NS_PER_S)
#define SHORTEST_PRESS_S 0.3

// Some count beats for a whole minute. One that is started by a key is more often left running.
#define LONGEST_MEASUREMENT_NS (66 * NS_PER_S)
#define LONGEST_KEYED_MEASUREMENT_NS (20 * NS_PER_S)

// It is over when it has paused for this long, and its result is then left on show for a while.
#define END_PAUSE_NS (4 * NS_PER_S)
#define SHOW_S 2

typedef struct {
    fitting_t fitting; // its action lacks the closing brace
    int64_t at_ns;
    int64_t longest_ns;
} start_t;

typedef enum {
    START_IS_USELESS,
    START_IS_REFUSED, // it only prints something new
    START_IS_FOR_GOOD,
    START_IS_FOR_A_WHILE,
} effect_of_start_t;

// A sensor that is read only now would keep the measurement from ending.
static void pulse_new_input(const observation_t *base, observation_t *trial)
{
    const watched_pin_t *pins[1];
    if (trial->pulsed_pin == MCU_NO_PIN && trial->sample_count <= base->sample_count &&
        !progress_senses_pulse(trial) && progress_open_inputs(trial, pins, 1) &&
        base->inputs[INPUT_DIGITAL][pins[0]->number].count == 0) {
        trial->pulsed_pin = pins[0]->number;
    }
}

static effect_of_start_t follow(observation_t *base, observation_t *trial, const start_t *start,
                                int64_t *end_ns)
{
    const usage_t *gain = NULL;
    int64_t limit_ns = start->at_ns + TRIAL_NS;
    for (int64_t now_ns = start->at_ns; now_ns < limit_ns && observation_until(trial, now_ns);
         now_ns += STEP_NS) {
        // Once it is plain that the start works, the base has nothing more to show.
        if (!gain || now_ns < start->at_ns + TRIAL_NS) {
            observation_until(base, now_ns);
        }
        pulse_new_input(base, trial);
        gain = progress_gain(base, trial, start->at_ns);
        if (gain && now_ns > gain->last_ns + END_PAUSE_NS) {
            *end_ns = gain->last_ns;
            return START_IS_FOR_A_WHILE;
        }
        // An answer to a prompt may be followed by a long and silent count.
        bool has_answered = trial->first_line_count > base->first_line_count &&
                            progress_sensing_ns(base) != NEVER_NS && progress_has_prompt(base);
        limit_ns = start->at_ns + (gain || has_answered ? start->longest_ns : TRIAL_NS);
    }
    // It got as far as to overflow its stack, for instance.
    bool has_gone_on = observation_has_crashed(trial) &&
                       observation_until(base, observation_now_ns(trial) + STEP_NS);
    if (gain || has_gone_on) {
        return START_IS_FOR_GOOD;
    }
    return trial->first_line_count > base->first_line_count ? START_IS_REFUSED : START_IS_USELESS;
}

static effect_of_start_t try(search_t *search, const start_t *start, int64_t *end_ns)
{
    fittings_t fittings = search->fittings;
    fitting_t fitting = start->fitting;
    fitting.action = fitting.action ? arena_printf(search->arena, "%s}", fitting.action) : NULL;
    problem_t ignored;
    bool has_time = search->simulated_s < MOST_SIMULATED_S;
    observation_t *trial = has_time && fittings_put(&fittings, fitting)
                               ? search_open(search, &fittings, &ignored)
                               : NULL;
    effect_of_start_t effect =
        trial ? follow(search->seen, trial, start, end_ns) : START_IS_USELESS;
    search_close(search, trial);
    return effect;
}

static bool keep(search_t *search, const start_t *start, effect_of_start_t effect, int64_t end_ns)
{
    arena_t *arena = search->arena;
    fitting_t fitting = start->fitting;
    if (effect == START_IS_FOR_A_WHILE && !strstr(fitting.action, "every_s")) {
        double period_s = ceil(s_from_ns(end_ns - start->at_ns) + SHOW_S);
        fitting.action = arena_printf(arena, "%s, \"every_s\": %g", fitting.action, period_s);
        fitting.words = arena_printf(arena, "%s every %g s", fitting.words, period_s);
    }
    fitting.action = arena_printf(arena, "%s}", fitting.action);
    if (effect < START_IS_FOR_GOOD) {
        return false;
    }
    search->measures_by_turns |= effect == START_IS_FOR_A_WHILE;
    search->started_ns =
        later_ns(search->started_ns, effect == START_IS_FOR_A_WHILE ? end_ns : start->at_ns);
    // It may now get as far as to read the ID of a part.
    for (size_t i = 0; i < search->fittings.count; i++) {
        search->fittings.items[i].tried = 0;
    }
    return fittings_put(&search->fittings, fitting);
}

// On a round time, so that it reads well in a scenario.
static int64_t soon_after(int64_t time_ns)
{
    return (time_ns / (NS_PER_S / 2) + 2) * (NS_PER_S / 2);
}

static bool try_pin(search_t *search, const watched_pin_t *pin)
{
    arena_t *arena = search->arena;
    const observation_t *seen = search->seen;
    const usage_t *usage = &seen->inputs[INPUT_DIGITAL][pin->number];
    bool rests_high = net_is_high(mcu_net(seen->mcu, pin->number));
    double level_v = rests_high ? 0 : seen->run->scenario->nodes->node->vcc_v;
    const char *quoted = bench_quote(arena, pin->name);
    const char *name = arena_printf(arena, "pin %s", pin->name);
    fitting_t held = {name,
                      arena_printf(arena, "%s held %s", pin->name, rests_high ? "low" : "high"),
                      .board = arena_printf(arena, "{\"pins\": {%s: %g}}", quoted, level_v)};
    // A slow loop needs a longer press. A pin that is read only once needs a level.
    double gap_s = s_from_ns(usage->last_ns - usage->first_ns) / fmax(usage->slot_count - 1, 1);
    double press_s = fmax(SHORTEST_PRESS_S, ceil(15 * gap_s) / 10);
    bool is_once = usage->last_ns - usage->first_ns < NS_PER_S;
    start_t start = {.at_ns = is_once ? 0 : soon_after(usage->first_ns),
                     .longest_ns = is_once ? TRIAL_NS : LONGEST_MEASUREMENT_NS};
    press_s = is_once ? s_from_ns(soon_after(usage->last_ns)) : press_s;
    start.fitting = (fitting_t){
        name, arena_printf(arena, "a button on %s, pressed", pin->name),
        .action = arena_printf(
            arena, "{\"action\": \"press\", \"pin\": %s, \"to_v\": %g, \"at_s\": %g, \"for_s\": %g",
            quoted, level_v, s_from_ns(start.at_ns), press_s)};
    int64_t end_ns = NEVER_NS;
    effect_of_start_t effect = try(search, &start, &end_ns);
    if (effect >= START_IS_FOR_GOOD &&
        (is_once || end_ns < start.at_ns + ns_from_s(press_s + gap_s) + STEP_NS)) {
        return fittings_put(&search->fittings, held);
    }
    // A button that resets it may be pressed all along, and one that starts it may need a long
    // press.
    start_t holding = {held, start.at_ns, 0};
    if (effect < START_IS_FOR_GOOD && !progress_is_working(seen) &&
        (progress_senses_pulse(seen) || strcasestr(seen->first_lines, "hold")) &&
        try(search, &holding, &end_ns) >= START_IS_FOR_GOOD) {
        return fittings_put(&search->fittings, held);
    }
    if (effect == START_IS_FOR_GOOD) {
        start.fitting.words = arena_printf(arena, "%s once", start.fitting.words);
    }
    return keep(search, &start, effect, end_ns);
}

static size_t add_key(arena_t *arena, const char **keys, size_t count, const char *key,
                      size_t length)
{
    const char *line = arena_printf(arena, "%.*s\n", (int)length, key);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(keys[i], line) == 0) {
            return count;
        }
    }
    keys[count] = line;
    return count + 1;
}

// What a prompt offers: 's', "start", [1], (y/n), 1) or START.
static size_t keys_in_prompt(arena_t *arena, const char *text, const char **keys, size_t max_count)
{
    problem_t ignored;
    pattern_t *offer =
        pattern_compile(arena,
                        "(?|['\"\\[(<](\\w{1,12})['\"\\])>/]|(?m)^ *(\\w) ?[-.):=] |"
                        "(?i:press|send|enter|type) +(?!a |any )(\\w|(?-i)[A-Z]{2,12})\\b)",
                        &ignored);
    size_t count = 0;
    for (pattern_match_t match = {0};
         count < max_count && pattern_find(offer, text, match.end, &match) == PATTERN_FOUND;) {
        count = add_key(arena, keys, count, text + match.group_start,
                        match.group_end - match.group_start);
    }
    return count;
}

typedef struct {
    const char *keys; // of the action, each after a comma
    const char *words;
} port_t;

static start_t start_by_key(arena_t *arena, port_t port, const char *key, int64_t at_ns,
                            bool repeats)
{
    fitting_t fitting = {
        arena_printf(arena, "key to %s", port.words),
        arena_printf(arena, "\"%.*s\" sent to %s%s", (int)strcspn(key, "\n"), key, port.words,
                     repeats ? " every 1.5 s" : ""),
        .action = arena_printf(arena, "{\"action\": \"send\", \"text\": %s%s, \"at_s\": %g%s",
                               bench_quote(arena, key), port.keys, s_from_ns(at_ns),
                               repeats ? ", \"every_s\": 1.5" : "")};
    return (start_t){fitting, at_ns, LONGEST_KEYED_MEASUREMENT_NS};
}

// What a key began may have been a calibration, without which another key does nothing.
static bool try_second_key(search_t *search, port_t port, const start_t *first, const char *key,
                           int64_t after_ns)
{
    start_t second = start_by_key(search->arena, port, key, soon_after(after_ns + NS_PER_S), false);
    second.fitting.name = "second key";
    second.fitting.words =
        arena_printf(search->arena, "then \"%.*s\"", (int)strcspn(key, "\n"), key);
    fittings_t before = search->fittings;
    int64_t started_ns = search->started_ns, end_ns = NEVER_NS;
    effect_of_start_t effect = keep(search, first, START_IS_FOR_GOOD, NEVER_NS)
                                   ? try(search, &second, &end_ns)
                                   : START_IS_USELESS;
    fittings_t with_first = search->fittings;
    search->fittings = before;
    if (effect < START_IS_FOR_GOOD || try(search, &second, &(int64_t){0}) >= START_IS_FOR_GOOD) {
        search->started_ns = started_ns;
        return false;
    }
    search->fittings = with_first;
    return keep(search, &second, effect, end_ns);
}

static bool try_keys_to(search_t *search, port_t port, bool has_prompt)
{
    static const char *const usual[] = {"1", "s", "S", "y", "start", "100"};
    arena_t *arena = search->arena;
    const observation_t *seen = search->seen;
    const char *keys[MAX_KEYS];
    const char *prompt = arena_printf(arena, "%s%s", seen->first_lines,
                                      node_unfinished_line(seen->run->scenario->nodes->node));
    size_t count = keys_in_prompt(arena, prompt, keys, MAX_KEYS - COUNT_OF(usual));
    size_t offered_count = count;
    int64_t at_ns = soon_after(seen->news_ns);
    const char *all = "";
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        count = add_key(arena, keys, count, usual[i], strlen(usual[i]));
        all = arena_printf(arena, "%s%s\n", all, usual[i]);
    }
    // Most firmware without a prompt waits for no key, which one run with them all can show.
    start_t start = start_by_key(arena, port, all, at_ns, false);
    start.longest_ns = 0;
    int64_t end_ns = NEVER_NS;
    if (fittings_find(&search->fittings, start.fitting.name) ||
        (!has_prompt && try(search, &start, &end_ns) == START_IS_USELESS)) {
        return false;
    }
    // The last answers a row of questions, such as for a name and an age.
    for (size_t i = 0; i <= count; i++) {
        start = start_by_key(arena, port, i < count ? keys[i] : "30\n", at_ns, i == count);
        effect_of_start_t effect = try(search, &start, &end_ns);
        for (size_t j = i + 1; effect == START_IS_FOR_A_WHILE && j < offered_count; j++) {
            if (try_second_key(search, port, &start, keys[j], end_ns)) {
                return true;
            }
        }
        if (keep(search, &start, effect, end_ns)) {
            return true;
        }
    }
    return false;
}

bool try_keys(search_t *search)
{
    arena_t *arena = search->arena;
    const observation_t *seen = search->seen;
    const watched_pin_t *pins[MAX_TRIED_PINS];
    size_t pin_count = progress_open_inputs(seen, pins, MAX_TRIED_PINS);
    bool has_prompt = progress_has_prompt(seen) && search->started_ns == 0 &&
                      !(pin_count > 0 && strcasestr(seen->first_lines, "button"));
    // Made-up pulses on a pin prove little, until numbers come of them.
    bool is_under_way = progress_sensing_ns(seen) != NEVER_NS &&
                        (search->pulsed_pin == MCU_NO_PIN || seen->numbers.count > 0);
    if (progress_is_working(seen) || (is_under_way && !has_prompt)) {
        return false;
    }
    for (int port = 0; port < mcu_serial_port_count(seen->mcu); port++) {
        port_t other = {arena_printf(arena, ", \"port\": %d", port),
                        arena_printf(arena, "serial port %d", port)};
        if (mcu_is_receiving(seen->mcu, port) &&
            try_keys_to(search, port ? other : (port_t){"", "the serial port"}, has_prompt)) {
            return true;
        }
    }
    double baud = 9600;
    JSON_FOR_EACH (probe, json_member(seen->board, "probes")) {
        baud = json_member(probe, "baud") ? json_member(probe, "baud")->number : baud;
    }
    for (size_t i = 0; i < pin_count; i++) {
        const watched_pin_t *pin = pins[i];
        port_t port = {arena_printf(arena, ", \"pin\": %s, \"baud\": %.0f",
                                    bench_quote(arena, pin->name), baud),
                       pin->name};
        if (pin_may_receive_serial(pin) && !pin->has_action &&
            try_keys_to(search, port, has_prompt)) {
            return true;
        }
    }
    return false;
}

bool try_buttons(search_t *search)
{
    const observation_t *seen = search->seen;
    if ((progress_is_working(seen) && !progress_has_prompt(seen)) ||
        (search->measures_by_turns && progress_senses_pulse(seen))) {
        return false;
    }
    const watched_pin_t *pins[MAX_TRIED_PINS];
    // Those that are least like a sensor come first.
    for (size_t i = progress_open_inputs(seen, pins, MAX_TRIED_PINS); i-- > 0;) {
        const char *name = arena_printf(search->arena, "pin %s", pins[i]->name);
        if (!pins[i]->has_action && pins[i]->number != search->pulsed_pin &&
            !fittings_find(&search->fittings, name) && try_pin(search, pins[i])) {
            return true;
        }
    }
    return false;
}

// The master of an open-drain line may not call until the line is high, and only a part brings the
// resistor for that.
bool try_pull_ups(search_t *search)
{
    arena_t *arena = search->arena;
    observation_t *seen = search->seen;
    const char *pins = NULL;
    int64_t read_ns = 0;
    FOR_EACH_PIN(pin, seen)
    {
        if (observation_is_open_input(seen, pin->number) && !search->was_pulled_up[pin->number] &&
            !net_strongest(mcu_net(seen->mcu, pin->number))) {
            search->was_pulled_up[pin->number] = true;
            read_ns = later_ns(read_ns, seen->inputs[INPUT_DIGITAL][pin->number].first_ns);
            pins = arena_printf(arena, "%s%s%s: %g", pins ? pins : "", pins ? ", " : "",
                                bench_quote(arena, pin->name),
                                seen->run->scenario->nodes->node->vcc_v);
        }
    }
    fittings_t fittings = search->fittings;
    observation_t *trial =
        pins && fittings_put(
                    &fittings,
                    (fitting_t){"pull-ups", .board = arena_printf(arena, "{\"pins\": {%s}}", pins)})
            ? search_try(search, &fittings, read_ns + NS_PER_S / 2)
            : NULL;
    search->seen = trial;
    bool has_found = trial && (find_twi_parts(search, false) || find_one_pin_parts(search, false));
    search->seen = seen;
    search_close(search, trial);
    return has_found;
}
