// Hard clipping. The time that a real amplifier needs to recover from it is left out.
#include "models/analog/components.h"
#include "models/block.h"

typedef struct {
    signal_id_t in;
    double min_v;
    double max_v;
} rails_t;

static const field_t fields[] = {
    {FIELD(rails_t, in, SOURCE), .required = true, .help = "the input"},
    RAIL_FIELDS(rails_t),
    {0},
};

static double clip(const void *settings, void *state, const step_t *step)
{
    (void)state;
    const rails_t *rails = settings;
    return clamp(step->levels[rails->in], rails->min_v, rails->max_v);
}

const block_type_t rails_block = {
    .name = "rails",
    .help = "clips a voltage at the supply rails",
    .fields = fields,
    .unit = "V",
    .settings_size = sizeof(rails_t),
    .step = clip,
    .is_idle = idle_when_steady,
};
