// The inputs and outputs that a search leaves for the sensor and the readings.
#include <stdlib.h>
#include <string.h>

#include "sim/discover/wiring/progress.h"
#include "sim/discover/wiring/search.h"
#include "sim/run/serial_pins.h"

// Faster than a lamp that shows the beats.
#define SWITCHING_HZ 6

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

void search_sum_up(search_t *search, wiring_t *wiring)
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
