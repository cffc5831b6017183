// The acceleration of a restless trunk: independent Gaussian noise on three axes, steady and in
// episodes. The band and the fading are assumptions. Left out: gait, and any other rhythm.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"
#include "models/spline.h"

#define FADE_S 0.15

typedef struct {
    signal_id_t rms_g;
    signal_id_t moving;
    signal_id_t moving_rms_g;
    double bandwidth_hz;
} sway_t;

typedef struct {
    double sway_x_g, sway_y_g;
    double episode_share;
    spline_t x, y, z;
} trunk_t;

static const field_t fields[] = {
    {FIELD(sway_t, rms_g, SOURCE), .wakes = true, BODY_MOTION_LIMITS,
     .help = "the steady motion on each axis"},
    {FIELD(sway_t, moving, SOURCE), .wakes = true, SHARE_LIMITS, .is_on_off = true,
     .help = "an episode is on"},
    {FIELD(sway_t, moving_rms_g, SOURCE), BODY_MOTION_LIMITS, .fallback = 0.15,
     .help = "what an episode adds to rms_g"},
    {FIELD(sway_t, bandwidth_hz, NUMBER), .unit = "Hz", .min = 0.01, .max = 20, .fallback = 1.5,
     .help = "the band of both"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(trunk_t, sway_x_g, LEVEL), .unit = "g", .help = "the motion to the left"},
    {OUTPUT(trunk_t, sway_y_g, LEVEL), .unit = "g", .help = "the motion to the head"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const sway_t *sway = settings;
    *(trunk_t *)state = (trunk_t){
        .x = spline_of(random_stream(initial->seed, "x"), sway->bandwidth_hz),
        .y = spline_of(random_stream(initial->seed, "y"), sway->bandwidth_hz),
        .z = spline_of(random_stream(initial->seed, "z"), sway->bandwidth_hz),
    };
}

static double move(const void *settings, void *state, const step_t *step)
{
    const sway_t *sway = settings;
    trunk_t *trunk = state;
    const double *levels = step->levels;
    trunk->episode_share =
        approach(trunk->episode_share, reads_on(levels[sway->moving]), FADE_S, step->dt_s);
    double rms_g = levels[sway->rms_g] + trunk->episode_share * levels[sway->moving_rms_g];
    if (rms_g == 0) {
        trunk->sway_x_g = trunk->sway_y_g = 0;
        return 0;
    }
    trunk->sway_x_g = rms_g * spline_at(&trunk->x, step->now_ns);
    trunk->sway_y_g = rms_g * spline_at(&trunk->y, step->now_ns);
    return rms_g * spline_at(&trunk->z, step->now_ns);
}

const block_type_t sway_block = {
    .name = "sway",
    .help = "the random motion of the trunk to the front, and on its other two axes",
    .fields = fields,
    .unit = "g",
    .more_outputs = more_outputs,
    .settings_size = sizeof(sway_t),
    .state_size = sizeof(trunk_t),
    .start = start,
    .step = move,
};
