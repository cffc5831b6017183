#include "sim/run/node.h"

#include <stdarg.h>
#include <string.h>

#include "sim/run/cpu_meter.h"
#include "sim/run/node_pins.h"
#include "sim/run/power_meter.h"
#include "sim/run/rig.h"
#include "sim/run/serial_lines.h"
#include "sim/run/variable.h"

typedef struct preset {
    struct preset *next;
    image_variable_t variable;
    uint8_t bytes[MAX_VARIABLE_SIZE];
} preset_t;

typedef struct power_link {
    struct power_link *next;
    power_listener_t listener;
    void *context;
} power_link_t;

struct node {
    rig_t *rig;
    arena_t *arena;
    timeline_t *timeline;
    const char *name;
    const char *label;
    mcu_t *mcu;
    power_meter_t *power_meter;
    double vcc_v;
    bool is_powered;

    node_pins_t *pins;
    serial_lines_t serial[SERIAL_PORT_COUNT];
    FILE *serial_copy;
    preset_t *presets;
    power_link_t *power_listeners;
};

static void serial_sent(void *context, int port, uint8_t byte, int64_t time_ns)
{
    node_t *node = context;
    if (rig_reach(node->rig, time_ns) && port < SERIAL_PORT_COUNT) {
        if (port == 0 && node->serial_copy) {
            fputc(byte, node->serial_copy);
        }
        serial_lines_add(&node->serial[port], node->timeline, byte, rig_now_ns(node->rig));
    }
}

static void main_entered(void *context, int64_t time_ns)
{
    (void)time_ns;
    node_t *node = context;
    for (const preset_t *preset = node->presets; preset; preset = preset->next) {
        memcpy(mcu_variable(node->mcu, &preset->variable), preset->bytes, preset->variable.size);
    }
}

static void firmware_warning(void *context, const char *message, int64_t time_ns)
{
    node_warn(context, time_ns, "%s", message);
}

static void add_serial_signals(node_t *node)
{
    static const char *const names[SERIAL_PORT_COUNT] = {"serial", "serial1", "serial2", "serial3"};
    for (int port = 0; port < SERIAL_PORT_COUNT; port++) {
        // The first is always there.
        bool exists = port < mcu_serial_port_count(node->mcu);
        const char *help = arena_printf(node->arena, "the lines sent by USART%d", port);
        const char *name = exists || port == 0 ? node_signal_name(node, names[port]) : NULL;
        signal_t signal = {name, "", help, SIGNAL_TEXT, ROLE_SERIAL_PORT, .hidden = FROM_EXPORTS};
        node->serial[port].signal = timeline_add_signal(node->timeline, signal);
        int pin = exists ? mcu_serial_pin(node->mcu, port) : MCU_NO_PIN;
        if (pin != MCU_NO_PIN && port == 0) {
            // The edges of TXD would swamp a log.
            timeline_hide(node->timeline, node_pin_signal(node, pin), FROM_LOG);
        }
    }
}

node_t *node_create(rig_t *rig, const char *name, const mcu_settings_t *settings,
                    const image_t *image, problem_t *problem)
{
    arena_t *arena = rig_arena(rig);
    node_t *node = ARENA_NEW(arena, node_t);
    node->rig = rig;
    node->arena = arena;
    node->timeline = rig_timeline(rig);
    node->name = name;
    node->label = *name ? arena_printf(arena, "%s: ", name) : "";
    node->vcc_v = settings->vcc_v;
    node->is_powered = true;
    mcu_host_t host = {
        .context = node,
        .pin_voltage = node_pins_voltage,
        .pin_changed = node_pins_changed,
        .adc_sampled = node_pins_sampled,
        .serial_sent = serial_sent,
        .main_entered = main_entered,
        .warn = firmware_warning,
    };
    node->mcu = mcu_create(arena, settings, image, &host, problem);
    if (!node->mcu) {
        return NULL;
    }
    node->pins = node_pins_attach(node);
    add_serial_signals(node);
    cpu_meter_attach(node);
    node->power_meter = power_meter_attach(node);
    return node;
}

rig_t *node_rig(node_t *node)
{
    return node->rig;
}

mcu_t *node_mcu(node_t *node)
{
    return node->mcu;
}

node_pins_t *node_pins(const node_t *node)
{
    return node->pins;
}

power_meter_t *node_power_meter(node_t *node)
{
    return node->power_meter;
}

double node_vcc_v(const node_t *node)
{
    return node->vcc_v;
}

const char *node_name(const node_t *node)
{
    return node->name;
}

const char *node_label(const node_t *node)
{
    return node->label;
}

const char *node_signal_name(const node_t *node, const char *name)
{
    return *node->name ? arena_printf(node->arena, "%s.%s", node->name, name) : name;
}

signal_id_t node_add_meter(node_t *node, const char *name, const char *unit, const char *help)
{
    signal_t meter = {node_signal_name(node, name), unit, help, SIGNAL_READING,
                      .hidden = FROM_EXPORTS};
    return timeline_add_signal(node->timeline, meter);
}

void node_warn(node_t *node, int64_t time_ns, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    warnings_add(rig_warnings(node->rig), "at %.6g s: %s%s", s_from_ns(time_ns), node->label,
                 message);
}

const char *node_unfinished_line(node_t *node)
{
    node->serial[0].line[node->serial[0].length] = '\0';
    return node->serial[0].line;
}

signal_id_t node_serial_signal(const node_t *node, int port)
{
    return node->serial[port].signal;
}

void node_preset_variable(node_t *node, const image_variable_t *variable, const uint8_t *bytes)
{
    preset_t *preset = ARENA_NEW(node->arena, preset_t);
    *preset = (preset_t){.next = node->presets, .variable = *variable};
    memcpy(preset->bytes, bytes, variable->size);
    node->presets = preset;
}

void node_copy_serial(node_t *node, FILE *stream)
{
    node->serial_copy = stream;
}

void node_finish_lines(node_t *node)
{
    for (int port = 0; port < SERIAL_PORT_COUNT; port++) {
        serial_lines_finish(&node->serial[port], node->timeline, rig_now_ns(node->rig));
    }
}

void node_reset(node_t *node)
{
    if (node->is_powered) {
        mcu_reset(node->mcu, MCU_RESET_BUTTON);
    }
}

void node_set_powered(node_t *node, bool is_powered)
{
    if (is_powered == node->is_powered) {
        return;
    }
    node->is_powered = is_powered;
    for (const power_link_t *link = node->power_listeners; link; link = link->next) {
        link->listener(link->context, is_powered, rig_now_ns(node->rig));
    }
    mcu_reset(node->mcu, is_powered ? MCU_POWER_CYCLE : MCU_POWER_OFF);
}

bool node_is_powered(const node_t *node)
{
    return node->is_powered;
}

void node_listen_to_power(node_t *node, power_listener_t listener, void *context)
{
    power_link_t *link = ARENA_NEW(node->arena, power_link_t);
    *link = (power_link_t){node->power_listeners, listener, context};
    node->power_listeners = link;
}
