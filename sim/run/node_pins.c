#include "sim/run/node_pins.h"

#include "sim/run/adc_meter.h"
#include "sim/run/fights.h"
#include "sim/run/pin_level.h"

#define MAX_ADC_CHANNELS 16

typedef struct node_pins node_pins_t;

typedef struct {
    node_pins_t *pins;
    net_t *net;
    signal_id_t driven_high;
    bool is_driven_high, is_asked_for;
    signal_id_t level;   // NO_SIGNAL until it is asked for
    signal_id_t board_v; // NO_SIGNAL unless the board connects the pin
    net_strength_t board_strength;
    net_driver_t board, button;
    bool was_overruled, was_overdriven;
    adc_meter_t *meter;
} pin_t;

struct node_pins {
    node_t *node;
    rig_t *rig;
    timeline_t *timeline;
    pin_t items[MCU_MAX_PINS];
    pin_t *connected[MCU_MAX_PINS];
    size_t connected_count;
    bool is_refreshing;
};

// Blocks pass an edge of one pin on to another at once, and not at the next step.
static void refresh_after_jump(void *context, int64_t time_ns)
{
    (void)time_ns;
    node_pins_t *pins = context;
    if (rig_is_present(pins->rig, pins->node)) {
        node_refresh_pins(pins->node);
    }
}

node_pins_t *node_pins_attach(node_t *node)
{
    arena_t *arena = node->arena;
    node_pins_t *pins = ARENA_NEW(arena, node_pins_t);
    pins->node = node;
    pins->rig = node->rig;
    pins->timeline = rig_timeline(pins->rig);
    for (int pin = 0; pin < MCU_MAX_PINS; pin++) {
        const char *name = mcu_pin_name(node->mcu, pin);
        pin_t *state = &pins->items[pin];
        *state = (pin_t){pins, mcu_net(node->mcu, pin), NO_SIGNAL, .level = NO_SIGNAL,
                         .board_v = NO_SIGNAL};
        if (name) {
            signal_t signal = {.name = node_signal_name(node, name),
                               .help = "1 while the firmware drives the pin high",
                               .kind = SIGNAL_SWITCH,
                               .role = ROLE_PIN,
                               .hidden = FROM_CSV, // no room for all pins, most of which never move
                               .high_v = node->vcc_v};
            state->driven_high = timeline_add_signal(pins->timeline, signal);
            net_set_name(state->net, signal.name);
        }
    }
    for (int channel = 0; channel < MAX_ADC_CHANNELS; channel++) {
        int pin = mcu_find_pin(node->mcu, arena_printf(arena, "ADC%d", channel));
        if (pin != MCU_NO_PIN) {
            pins->items[pin].meter = adc_meter_create(node, channel);
        }
    }
    fights_attach(node);
    timeline_listen(pins->timeline, (listener_t){pins, .jumped = refresh_after_jump});
    return pins;
}

static double board_voltage_v(void *context)
{
    const pin_t *pin = context;
    return timeline_computed_level(pin->pins->timeline, pin->board_v, rig_now_ns(pin->pins->rig));
}

double node_pins_voltage(void *context, int pin, int64_t time_ns)
{
    const node_pins_t *pins = ((node_t *)context)->pins;
    rig_reach(pins->rig, time_ns);
    return net_sample_v(pins->items[pin].net);
}

void node_pins_changed(void *context, int pin, bool high, int64_t time_ns)
{
    node_pins_t *pins = ((node_t *)context)->pins;
    pin_t *state = &pins->items[pin];
    bool shows_line = state->is_asked_for && net_is_open_drain(state->net);
    if (rig_reach(pins->rig, time_ns) && high != state->is_driven_high && !shows_line) {
        state->is_driven_high = high;
        timeline_set(pins->timeline, state->driven_high, rig_now_ns(pins->rig), high);
    }
}

void node_pins_sampled(void *context, int pin, double voltage_v, int64_t time_ns)
{
    node_t *node = context;
    node_pins_t *pins = node->pins;
    pin_t *state = &pins->items[pin];
    if ((voltage_v < -PIN_DIODE_V || voltage_v > node->vcc_v + PIN_DIODE_V) &&
        !state->was_overdriven) {
        state->was_overdriven = true;
        node_warn(node, time_ns,
                  "the board puts %.4g V on %s, outside the chip's supply; a "
                  "\"gain\", \"offset\" or \"rails\" may be missing",
                  voltage_v, mcu_pin_name(node->mcu, pin));
    }
    if (rig_reach(pins->rig, time_ns) && state->meter) {
        adc_meter_add(state->meter, voltage_v, rig_now_ns(pins->rig));
    }
}

signal_id_t node_pin_signal(const node_t *node, int pin)
{
    return node->pins->items[pin].driven_high;
}

void node_ask_for_pin(node_t *node, int pin)
{
    pin_t *state = &node->pins->items[pin];
    if (!state->is_asked_for) {
        state->is_asked_for = true;
        probe_open_drain_pin(node, pin, state->driven_high);
    }
}

signal_id_t node_sample_signal(const node_t *node, int pin)
{
    const adc_meter_t *meter = node->pins->items[pin].meter;
    return meter ? adc_meter_samples(meter) : NO_SIGNAL;
}

// The pin's signal is what the board puts there, unless something stronger sets the voltage.
static void show_voltage(void *context, int64_t time_ns)
{
    pin_t *pin = context;
    const net_driver_t *strongest = net_strongest(pin->net);
    bool is_overruled = strongest != &pin->board;
    if ((is_overruled || pin->was_overruled) && rig_reach(pin->pins->rig, time_ns)) {
        double voltage_v = strongest ? strongest->voltage_v : 0;
        timeline_overlay(pin->pins->timeline, pin->board_v, is_overruled ? voltage_v : NAN);
    }
    pin->was_overruled = is_overruled;
}

void node_connect_pin(node_t *node, int pin, signal_id_t voltage, net_strength_t strength)
{
    node_pins_t *pins = node->pins;
    pin_t *state = pins->connected[pins->connected_count++] = &pins->items[pin];
    state->board_v = voltage;
    state->board_strength = strength;
    net_attach(state->net, &state->board, "the board");
    state->board.sample_v = board_voltage_v;
    state->board.context = state;
    net_listen_closely(state->net, show_voltage, state);
    timeline_add_use(pins->timeline, voltage, USE_WANTED);
}

void node_add_button(node_t *node, int pin)
{
    pin_t *state = &node->pins->items[pin];
    if (!state->button.net) {
        net_attach(state->net, &state->button, "a button");
    }
}

void node_hold_pin(node_t *node, int pin, double voltage_v)
{
    net_drive(&node->pins->items[pin].button, isnan(voltage_v) ? NET_FLOATS : NET_SHORT, voltage_v,
              rig_now_ns(node->rig));
}

// A pin may feed blocks that feed it in turn, and that loop must not spin within one instant.
void node_refresh_pins(node_t *node)
{
    node_pins_t *pins = node->pins;
    if (pins->is_refreshing) {
        return;
    }
    pins->is_refreshing = true;
    for (size_t i = 0; i < pins->connected_count; i++) {
        pin_t *pin = pins->connected[i];
        // A jumper drives nothing, unless an action forces the pin's signal.
        bool is_shorted =
            pin->board_strength == NET_FLOATS && timeline_is_forcing(pins->timeline, pin->board_v);
        net_drive(&pin->board, is_shorted ? NET_SHORT : pin->board_strength, board_voltage_v(pin),
                  rig_now_ns(pins->rig));
    }
    pins->is_refreshing = false;
}

signal_id_t node_level_signal(node_t *node, int pin)
{
    node_pins_t *pins = node->pins;
    pin_t *state = &pins->items[pin];
    if (state->level == NO_SIGNAL) {
        signal_t signal = {
            .help = "1 while the line is high", .kind = SIGNAL_SWITCH, .hidden = FROM_EXPORTS};
        state->level = timeline_add_signal(pins->timeline, signal);
        probe_pin(node, pin, state->level);
    }
    return state->level;
}
