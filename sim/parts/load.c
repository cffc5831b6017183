// Anything else that draws from the supply: an LED, an analog sensor, a regulator.
// A current that varies is held from each step of the models to the next; a pin's edges are exact.
#include "sim/parts/part.h"

typedef struct {
    signal_id_t current_ma;
    int pin;
    bool active_low;
} settings_t;

typedef struct {
    bool is_driven;
} load_t;

static const field_t fields[] = {
    {FIELD(settings_t, current_ma, SOURCE), .required = true, .unit = "mA", .max = 1e5,
     .help = "what it draws while it is on"},
    {FIELD(settings_t, pin, PIN),
     .help = "it is on while the firmware drives this high; else always"},
    {FIELD(settings_t, active_low, FLAG), .help = "it is on while the pin is not driven high"},
    {0},
};

static const signal_t no_outputs[] = {{0}};

static void draw(part_t *part, int64_t time_ns)
{
    const settings_t *load = part_settings(part);
    const load_t *state = part_state(part);
    bool is_on = load->pin == PART_NO_PIN || state->is_driven != load->active_low;
    part_draw(part, time_ns, is_on ? part_level(part, load->current_ma, time_ns) : 0);
}

static void hear_pin(part_t *part, bool is_driven, int64_t time_ns)
{
    load_t *state = part_state(part);
    state->is_driven = is_driven;
    draw(part, time_ns);
}

static bool attach(part_t *part, problem_t *problem)
{
    const settings_t *load = part_settings(part);
    if (load->active_low && load->pin == PART_NO_PIN) {
        return FAIL(problem, "\"active_low\" needs a \"pin\"");
    }
    if (!part_is_constant(part, load->current_ma)) {
        part_on_step(part, draw);
    }
    part_on_driven(part, load->pin, hear_pin);
    return true;
}

const part_type_t load_part = {
    .name = "load",
    .help = "draws a current from the supply: an LED, an analog sensor, a regulator",
    .fields = fields,
    .outputs = no_outputs,
    .settings_size = sizeof(settings_t),
    .state_size = sizeof(load_t),
    .attach = attach,
    .start = draw,
};
