// Anything else that draws from the supply: an LED, an analog sensor, a regulator.
// A current that varies is held from each step of the models to the next; a pin's edges are exact.
#include "sim/parts/part.h"

typedef struct {
    signal_id_t current_ma;
    int pin;
    bool active_low;
} load_t;

static const field_t fields[] = {
    {FIELD(load_t, current_ma, SOURCE), .required = true, .unit = "mA", .max = 1e5,
     .help = "what it draws while it is on"},
    {FIELD(load_t, pin, PIN), .help = "it is on while the firmware drives this high; else always"},
    {FIELD(load_t, active_low, FLAG), .help = "it is on while the pin is not driven high"},
    {0},
};

static const signal_t no_outputs[] = {{0}};

static void draw(void *context, int64_t time_ns)
{
    const part_t *part = context;
    const load_t *load = part->self;
    bool is_on = load->pin == MCU_NO_PIN || part_pin_is_high(part, load->pin) != load->active_low;
    part_draw(part, time_ns, is_on ? timeline_level(part->timeline, load->current_ma, 0) : 0);
}

static int64_t start(part_t *part, int64_t now_ns)
{
    draw(part, now_ns);
    return NEVER_NS;
}

// A part's own `changed` would miss the pin's fall when the power goes.
static void hear_pin(void *context, const change_t *change)
{
    draw(context, change->time_ns);
}

static bool attach(part_t *part, problem_t *problem)
{
    const load_t *load = part->self;
    if (load->active_low && load->pin == MCU_NO_PIN) {
        return FAIL(problem, "\"active_low\" needs a \"pin\"");
    }
    if (!timeline_is_constant(part->timeline, load->current_ma)) {
        timeline_listen(part->timeline, (listener_t){part, .stepped = draw});
    }
    if (load->pin != MCU_NO_PIN) {
        timeline_follow(part->timeline, node_pin_signal(part->node, load->pin),
                        (listener_t){part, .changed = hear_pin});
    }
    return true;
}

const part_type_t load_part = {
    .name = "load",
    .help = "draws a current from the supply: an LED, an analog sensor, a regulator",
    .fields = fields,
    .outputs = no_outputs,
    .size = sizeof(load_t),
    .attach = attach,
    .wake = start,
};
