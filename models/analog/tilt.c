// What a sensor's axis feels of an acceleration that is meant to lie across it.
// Left out: any change of the angle as the wearer moves.
#include "models/block.h"

typedef struct {
    signal_id_t in;
    double angle_deg;
} tilt_t;

static const field_t fields[] = {
    {FIELD(tilt_t, in, SOURCE), .required = true, .help = "the acceleration"},
    {FIELD(tilt_t, angle_deg, NUMBER), .unit = "deg", .min = -90, .max = 90, .required = true,
     .help = "at 0 the axis feels none of it, and at 90 all"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)initial;
    const tilt_t *tilt = settings;
    *(double *)state = sin(rad_from_deg(tilt->angle_deg));
}

static double project(const void *settings, void *state, const step_t *step)
{
    const tilt_t *tilt = settings;
    const double *share = state;
    return *share * step->levels[tilt->in];
}

const block_type_t tilt_block = {
    .name = "tilt",
    .help = "the part of an acceleration that lies along a tilted axis",
    .fields = fields,
    .settings_size = sizeof(tilt_t),
    .state_size = sizeof(double),
    .start = start,
    .step = project,
    .is_idle = idle_when_steady,
};
