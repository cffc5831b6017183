#include "sim/discover/wiring/progress.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/pattern.h"

// Setting a chip up takes fewer.
#define SENSING_SLOTS 8

// Samples or bytes a second. What is slower than a pulse needs may be breathing or a thermometer.
#define SLOWEST_HZ 1.5
#define SLOWEST_FOR_PULSE_HZ 18

static int64_t sensing_ns(const observation_t *seen, double slowest_hz)
{
    int64_t first_ns = NEVER_NS;
    for (int kind = 0; kind < INPUT_KIND_COUNT; kind++) {
        for (int i = 0; i < MCU_MAX_PINS; i++) {
            const usage_t *usage = &seen->inputs[kind][i];
            const net_driver_t *driver = net_strongest(mcu_net(seen->mcu, i));
            bool has_sensor = kind != INPUT_DIGITAL || i == seen->pulsed_pin ||
                              (driver && driver->strength == NET_SOURCE);
            if (has_sensor && usage->slot_count >= SENSING_SLOTS &&
                usage_rate_hz(usage, usage->count, usage->last_ns) >= slowest_hz) {
                first_ns = earlier_ns(first_ns, usage->first_ns);
            }
        }
    }
    return first_ns;
}

int64_t progress_sensing_ns(const observation_t *seen)
{
    return sensing_ns(seen, SLOWEST_HZ);
}

bool progress_senses_pulse(const observation_t *seen)
{
    return sensing_ns(seen, SLOWEST_FOR_PULSE_HZ) != NEVER_NS;
}

bool progress_is_working(const observation_t *seen)
{
    return seen->numbers.count > 2 &&
           seen->numbers.last_ns - NS_PER_S > sensing_ns(seen, SLOWEST_FOR_PULSE_HZ);
}

bool progress_has_prompt(const observation_t *seen)
{
    arena_t scratch = {0};
    problem_t ignored;
    pattern_t *prompt = pattern_compile(&scratch,
                                        "(?im)\\b(press(e|ione|iona)?\\b|push|hit\\b|key|button|"
                                        "send|enter|type|input|command|choose|"
                                        "select|to (start|begin)|tecl|puls[ae] "
                                        "(el|un)|bot.{1,2}[no]\\b|ingres|digit|taste|dr.{1,2}ck|"
                                        "touche|appu|prem|tekan)|[?:>] *$",
                                        &ignored);
    const char *text = arena_printf(&scratch, "%s%s", seen->first_lines,
                                    node_unfinished_line(seen->run->scenario->nodes->node));
    bool has_one = pattern_find(prompt, text, 0, &(pattern_match_t){0}) == PATTERN_FOUND;
    arena_release(&scratch);
    return has_one;
}

// Buttons have pull-ups, and are read from the start. A sensor may be read only after one.
static double likeness_to_sensor(const watched_pin_t *pin)
{
    const observation_t *seen = pin->seen;
    bool follows_a_press = false;
    FOR_EACH_PIN(button, seen)
    {
        follows_a_press |= button->has_action &&
                           seen->inputs[INPUT_DIGITAL][pin->number].first_ns >
                               seen->inputs[INPUT_DIGITAL][button->number].first_ns + SLOT_NS;
    }
    bool is_pulled_up = pin->use.drive == PAD_PULLS_UP;
    return 4 * follows_a_press + 2 * pin->use.has_own_interrupt + !is_pulled_up -
           pin_may_receive_serial(pin) - 8 * (pin->has_action || pin->has_resistor) +
           0.01 * log(pin->read_count + 1);
}

static int compare_inputs(const void *one, const void *other)
{
    const watched_pin_t *first = *(const watched_pin_t *const *)one;
    const watched_pin_t *second = *(const watched_pin_t *const *)other;
    double lead = likeness_to_sensor(second) - likeness_to_sensor(first);
    return lead != 0 ? (lead > 0) - (lead < 0) : first->number - second->number;
}

size_t progress_open_inputs(const observation_t *seen, const watched_pin_t **pins, size_t max_count)
{
    const watched_pin_t *all[MCU_MAX_PINS];
    size_t count = 0;
    FOR_EACH_PIN(pin, seen)
    {
        if (observation_is_open_input(seen, pin->number)) {
            all[count++] = pin;
        }
    }
    qsort((void *)all, count, sizeof(const watched_pin_t *), compare_inputs);
    count = count < max_count ? count : max_count;
    memcpy((void *)pins, (const void *)all, count * sizeof(const watched_pin_t *));
    return count;
}

static bool is_gain(const usage_t *base, const usage_t *trial, int64_t since_ns, unsigned slots)
{
    bool was_dropped = base->count == 0 || base->last_ns < since_ns;
    return trial->last_ns >= since_ns &&
           trial->slot_count >=
               (was_dropped ? base->slot_count + slots : 3 * base->slot_count + SENSING_SLOTS);
}

const usage_t *progress_gain(const observation_t *base, const observation_t *trial,
                             int64_t since_ns)
{
    for (int kind = 0; kind < INPUT_KIND_COUNT; kind++) {
        const usage_t *best = NULL;
        for (int i = 0; i < MCU_MAX_PINS; i++) {
            const usage_t *usage = &trial->inputs[kind][i];
            bool is_own = kind == INPUT_DIGITAL && trial->pins[i].has_action;
            if (!is_own && is_gain(&base->inputs[kind][i], usage, since_ns, 2) &&
                (!best || i == trial->pulsed_pin || usage->count > best->count)) {
                best = usage;
            }
        }
        if (best) {
            return best;
        }
    }
    // An answer that comes at once is no measurement.
    bool has_numbers = is_gain(&base->numbers, &trial->numbers, since_ns, 1) &&
                       trial->numbers.last_ns > since_ns + NS_PER_S;
    return has_numbers && progress_sensing_ns(base) != NEVER_NS ? &trial->numbers : NULL;
}
