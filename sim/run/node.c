#include "sim/run/node.h"

#include <stdarg.h>
#include <string.h>

typedef struct power_link {
    struct power_link *next;
    power_listener_t listener;
    void *context;
} power_link_t;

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

void node_preset_variable(node_t *node, const image_variable_t *variable, const uint8_t *bytes)
{
    preset_t *preset = ARENA_NEW(node->arena, preset_t);
    *preset = (preset_t){.next = node->presets, .variable = *variable};
    memcpy(preset->bytes, bytes, variable->size);
    node->presets = preset;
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

void node_listen_to_power(node_t *node, power_listener_t listener, void *context)
{
    power_link_t *link = ARENA_NEW(node->arena, power_link_t);
    *link = (power_link_t){node->power_listeners, listener, context};
    node->power_listeners = link;
}
