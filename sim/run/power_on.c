#include "sim/run/power_on.h"

#include <string.h>

#include "sim/run/node_pins.h"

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

static void finish_lines(node_t *node)
{
    for (int port = 0; port < SERIAL_PORT_COUNT; port++) {
        serial_lines_finish(&node->serial[port], node->timeline, rig_now_ns(node->rig));
    }
}

node_t *node_power_on(rig_t *rig, const char *name, const mcu_settings_t *settings,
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
    rig_add_processor(rig,
                      (processor_t){node, node->mcu, node->label, node_refresh_pins, finish_lines});
    return node;
}
