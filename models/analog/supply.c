// A supply that a pin switches, such as a charge pump with regulators: it rises and falls in
// straight lines. Left out: its ripple, and its sag under load.
#include "models/block.h"

typedef struct {
    signal_id_t on;
    double rise_s, fall_s;
} supply_t;

typedef struct {
    double share;
    bool is_on;
} charge_t;

static const field_t fields[] = {
    {FIELD(supply_t, on, SOURCE), .max = 1, .is_on_off = true, .required = true,
     .help = "switches it"},
    {FIELD(supply_t, rise_s, NUMBER), .unit = "s", .min = 1e-9, .max = 1000, .required = true,
     .help = "the time to start up"},
    {FIELD(supply_t, fall_s, NUMBER), .unit = "s", .min = 1e-9, .max = 1000, .required = true,
     .help = "the time to run down"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const supply_t *supply = settings;
    ((charge_t *)state)->share = reads_on(initial->levels[supply->on]);
}

static double ramp(const void *settings, void *state, const step_t *step)
{
    const supply_t *supply = settings;
    charge_t *charge = state;
    double swing_s = charge->is_on ? supply->rise_s : -supply->fall_s;
    charge->share = clamp(charge->share + step->dt_s / swing_s, 0, 1);
    charge->is_on = reads_on(step->levels[supply->on]);
    return charge->share;
}

const block_type_t supply_block = {
    .name = "supply",
    .help = "a switched supply with a start-up time, as a share of its full voltage",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(supply_t),
    .state_size = sizeof(charge_t),
    .start = start,
    .step = ramp,
    .is_idle = idle_when_steady,
};
