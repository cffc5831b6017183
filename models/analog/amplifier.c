// A difference amplifier whose rails follow a switched supply. Left out: its bandwidth, its offset,
// and the time to recover from clipping.
#include "models/analog/components.h"
#include "models/block.h"

typedef struct {
    signal_id_t in;
    signal_id_t reference_v;
    double gain;
    double min_v, max_v;
    signal_id_t supply;
} amplifier_t;

static const field_t fields[] = {
    {FIELD(amplifier_t, in, SOURCE), .required = true, .unit = "V", .help = "the input"},
    {FIELD(amplifier_t, reference_v, SOURCE), .unit = "V", .help = "what is taken from it first"},
    {FIELD(amplifier_t, gain, NUMBER), .required = true, .min = -1e9, .max = 1e9,
     .help = "the factor; negative inverts"},
    RAIL_FIELDS(amplifier_t),
    {SUPPLY_FIELD(amplifier_t)},
    {0},
};

static double amplify(const void *settings, void *state, const step_t *step)
{
    (void)state;
    const amplifier_t *amplifier = settings;
    const double *levels = step->levels;
    double supply = clamp(levels[amplifier->supply], 0, 1);
    return clamp(amplifier->gain * (levels[amplifier->in] - levels[amplifier->reference_v]),
                 amplifier->min_v * supply, amplifier->max_v * supply);
}

const block_type_t amplifier_block = {
    .name = "amplifier",
    .help = "takes a reference away, multiplies, and clips at rails that follow a supply",
    .fields = fields,
    .unit = "V",
    .settings_size = sizeof(amplifier_t),
    .step = amplify,
    .is_idle = idle_when_steady,
};
