#include "sim/parts/part.h"

#include <stdarg.h>

extern const part_type_t adf7020_part;
extern const part_type_t at25256_part;
extern const part_type_t hd44780_backpack_part;
extern const part_type_t hd44780_part;
extern const part_type_t load_part;
extern const part_type_t ltc1594_part;
extern const part_type_t max30102_part;
extern const part_type_t mc68hc68t1_part;
extern const part_type_t nonin_part;

const part_type_t *const part_catalog[] = {
    &adf7020_part, &at25256_part, &hd44780_part,  &hd44780_backpack_part,
    &load_part,    &ltc1594_part, &max30102_part, &mc68hc68t1_part,
    &nonin_part,   NULL,
};

part_t *part_create(node_t *node, const part_type_t *type, const char *name)
{
    rig_t *rig = node_rig(node);
    arena_t *arena = rig_arena(rig);
    timeline_t *timeline = rig_timeline(rig);
    part_t *part = ARENA_NEW(arena, part_t);
    *part = (part_t){
        .type = type,
        .name = name,
        .self = arena_alloc(arena, type->size),
        .timeline = timeline,
        .rig = rig,
        .node = node,
        .mcu = node_mcu(node),
        .first_output = timeline_signal_count(timeline),
    };
    for (const signal_t *output = type->outputs; output->name; output++) {
        signal_t signal = *output;
        signal.name = node_signal_name(
            node, *output->name ? arena_printf(arena, "%s.%s", name, output->name) : name);
        timeline_add_signal(timeline, signal);
    }
    part->consumer = power_meter_add(node_power_meter(node), name);
    return part;
}

static int64_t wake_when_due(void *context, int64_t now_ns)
{
    part_t *part = context;
    if (!node_is_powered(part->node)) {
        return NEVER_NS;
    }
    if (now_ns >= part->wake_ns) {
        part->wake_ns = part->type->wake(part, now_ns);
    }
    return part->wake_ns;
}

static void pass_change(void *context, const change_t *change)
{
    part_t *part = context;
    if (node_is_powered(part->node)) {
        part->type->changed(part, change);
    }
}

static void pass_power(void *context, bool is_powered, int64_t time_ns)
{
    part_t *part = context;
    part->type->powered(part, is_powered, time_ns);
}

bool part_attach(part_t *part, problem_t *problem)
{
    if (part->type->wake) {
        rig_add_ticker(part->rig, wake_when_due, part);
    }
    if (part->type->changed) {
        timeline_listen(part->timeline, (listener_t){part, .changed = pass_change});
    }
    if (part->type->powered) {
        node_listen_to_power(part->node, pass_power, part);
    }
    return !part->type->attach || part->type->attach(part, problem);
}

double part_level(const part_t *part, signal_id_t source, int64_t time_ns)
{
    rig_reach(part->rig, time_ns);
    return timeline_level(part->timeline, source, rig_now_ns(part->rig));
}

bool part_is_on(const part_t *part, signal_id_t source, int64_t time_ns)
{
    return reads_on(part_level(part, source, time_ns));
}

void part_publish(const part_t *part, int output, int64_t time_ns, double value)
{
    signal_id_t signal = part->first_output + output;
    signal_kind_t kind = part->type->outputs[output].kind;
    bool is_held = kind != SIGNAL_READING && kind != SIGNAL_EVENT;
    if (rig_reach(part->rig, time_ns) &&
        !(is_held && timeline_level(part->timeline, signal, 0) == value)) {
        timeline_set(part->timeline, signal, rig_now_ns(part->rig), value);
    }
}

void part_publish_line(const part_t *part, int output, int64_t time_ns, const char *line)
{
    if (rig_reach(part->rig, time_ns)) {
        timeline_write_line(part->timeline, part->first_output + output, rig_now_ns(part->rig),
                            line, true);
    }
}

void part_draw(const part_t *part, int64_t time_ns, double current_ma)
{
    consumer_draw(part->consumer, time_ns, current_ma);
}

bool part_pin_is_high(const part_t *part, int pin)
{
    return timeline_level(part->timeline, node_pin_signal(part->node, pin), 0) != 0;
}

bool part_is_edge(const part_t *part, int pin, const change_t *change)
{
    return change->signal == node_pin_signal(part->node, pin);
}

signal_id_t part_claim_pin(const part_t *part, int pin)
{
    signal_id_t signal = node_pin_signal(part->node, pin);
    timeline_hide(part->timeline, signal, FROM_EXPORTS);
    return signal;
}

void part_drive_pin(const part_t *part, int pin, double voltage_v)
{
    node_drive_pin(part->node, pin, part, voltage_v);
}

void part_answer_on_pin(const part_t *part, int pin, double voltage_v)
{
    part_drive_pin(part, pin, voltage_v);
    node_refresh_pin(part->node, pin);
}

void part_warn(const part_t *part, int64_t time_ns, const char *format, ...)
{
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    node_warn(part->node, time_ns, "%s: %s", part->name, message);
}

bool part_is_first_warning(part_t *part, unsigned subject)
{
    bool is_first = !(part->warned >> subject & 1);
    part->warned |= UINT32_C(1) << subject;
    return is_first;
}

void part_send_serial(const part_t *part, int port, const uint8_t *bytes, size_t count,
                      uint32_t baud)
{
    if (mcu_is_receiving(part->mcu, port)) {
        mcu_send_serial(part->mcu, port, bytes, count, baud);
    }
}
