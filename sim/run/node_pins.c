#include "sim/run/node_pins.h"

#include "sim/run/adc_meter.h"
#include "sim/run/rig.h"

#define MAX_ADC_CHANNELS 16

typedef struct drive {
    struct drive *next;
    const void *driver;
    double voltage_v;
} drive_t;

typedef struct {
    signal_id_t driven_high;
    signal_id_t board_v;
    drive_t *drives;
    double held_v;
    bool is_connected;
    bool was_overdriven;
    adc_meter_t *meter;
} pin_t;

struct node_pins {
    rig_t *rig;
    timeline_t *timeline;
    pin_t items[MCU_MAX_PINS];
    int connected[MCU_MAX_PINS];
    size_t connected_count;
};

node_pins_t *node_pins_attach(node_t *node)
{
    arena_t *arena = rig_arena(node_rig(node));
    node_pins_t *pins = ARENA_NEW(arena, node_pins_t);
    pins->rig = node_rig(node);
    pins->timeline = rig_timeline(pins->rig);
    for (int pin = 0; pin < MCU_MAX_PINS; pin++) {
        const char *name = mcu_pin_name(node_mcu(node), pin);
        signal_t signal = {.name = name ? node_signal_name(node, name) : NULL,
                           .help = "1 while the firmware drives the pin high",
                           .kind = SIGNAL_SWITCH,
                           .role = ROLE_PIN,
                           .hidden = FROM_CSV, // no room for all pins, most of which never move
                           .high_v = node_vcc_v(node)};
        pins->items[pin] = (pin_t){
            .driven_high = signal.name ? timeline_add_signal(pins->timeline, signal) : NO_SIGNAL,
            .board_v = NO_SIGNAL,
            .held_v = NAN,
        };
    }
    for (int channel = 0; channel < MAX_ADC_CHANNELS; channel++) {
        int pin = mcu_find_pin(node_mcu(node), arena_printf(arena, "ADC%d", channel));
        if (pin != MCU_NO_PIN) {
            pins->items[pin].meter = adc_meter_create(node, channel);
        }
    }
    return pins;
}

// NaN leaves the pin to the board.
static double imposed_v(const pin_t *pin)
{
    double lowest_v = NAN;
    for (const drive_t *drive = pin->drives; drive; drive = drive->next) {
        lowest_v = fmin(lowest_v, drive->voltage_v);
    }
    return isnan(pin->held_v) ? lowest_v : pin->held_v;
}

double node_pins_voltage(void *context, int pin, int64_t time_ns)
{
    const node_pins_t *pins = node_pins(context);
    rig_reach(pins->rig, time_ns);
    const pin_t *state = &pins->items[pin];
    double voltage_v = imposed_v(state);
    if (state->board_v == NO_SIGNAL || !isnan(voltage_v)) {
        return voltage_v;
    }
    return timeline_level(pins->timeline, state->board_v, rig_now_ns(pins->rig));
}

void node_pins_changed(void *context, int pin, bool high, int64_t time_ns)
{
    const node_pins_t *pins = node_pins(context);
    if (rig_reach(pins->rig, time_ns)) {
        timeline_set(pins->timeline, pins->items[pin].driven_high, rig_now_ns(pins->rig), high);
    }
}

void node_pins_sampled(void *context, int pin, double voltage_v, int64_t time_ns)
{
    node_t *node = context;
    node_pins_t *pins = node_pins(node);
    pin_t *state = &pins->items[pin];
    if ((voltage_v < -PIN_DIODE_V || voltage_v > node_vcc_v(node) + PIN_DIODE_V) &&
        !state->was_overdriven) {
        state->was_overdriven = true;
        node_warn(node, time_ns,
                  "the board puts %.4g V on %s, outside the chip's supply; a "
                  "\"gain\", \"offset\" or \"rails\" may be missing",
                  voltage_v, mcu_pin_name(node_mcu(node), pin));
    }
    if (rig_reach(pins->rig, time_ns) && state->meter) {
        adc_meter_add(state->meter, voltage_v, rig_now_ns(pins->rig));
    }
}

signal_id_t node_pin_signal(const node_t *node, int pin)
{
    return node_pins(node)->items[pin].driven_high;
}

signal_id_t node_sample_signal(const node_t *node, int pin)
{
    const adc_meter_t *meter = node_pins(node)->items[pin].meter;
    return meter ? adc_meter_samples(meter) : NO_SIGNAL;
}

static pin_t *connected_pin(node_t *node, int pin)
{
    node_pins_t *pins = node_pins(node);
    if (!pins->items[pin].is_connected) {
        pins->items[pin].is_connected = true;
        pins->connected[pins->connected_count++] = pin;
    }
    return &pins->items[pin];
}

void node_connect_pin(node_t *node, int pin, signal_id_t voltage)
{
    connected_pin(node, pin)->board_v = voltage;
    timeline_add_use(node_pins(node)->timeline, voltage, USE_WANTED);
}

void node_drive_pin(node_t *node, int pin, const void *driver, double voltage_v)
{
    drive_t **link = &connected_pin(node, pin)->drives;
    while (*link && (*link)->driver != driver) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = ARENA_NEW(rig_arena(node_rig(node)), drive_t);
        (*link)->driver = driver;
    }
    (*link)->voltage_v = voltage_v;
}

void node_hold_pin(node_t *node, int pin, double voltage_v)
{
    connected_pin(node, pin)->held_v = voltage_v;
}

void node_refresh_pin(node_t *node, int pin)
{
    mcu_drive_pin(node_mcu(node), pin, node_pins_voltage(node, pin, rig_now_ns(node_rig(node))));
}

void node_refresh_pins(node_t *node)
{
    const node_pins_t *pins = node_pins(node);
    for (size_t i = 0; i < pins->connected_count; i++) {
        node_refresh_pin(node, pins->connected[i]);
    }
}
