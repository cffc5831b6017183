// How well a reflectance sensor sits on the skin. As it slips it loses the skin, lets the ambient
// light in and wobbles; an active subject shakes it too. Every size here is an assumption.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/spline.h"

#define MOTION_BANDWIDTH_HZ 3

typedef struct {
    signal_id_t slip;
    signal_id_t in_sensor;
    signal_id_t activity;
    signal_id_t limb_motion_pct;
    signal_id_t ambient_lux;
    double seated_leak, loose_leak;
    double active_rms_pct, loose_rms_pct;
} optical_head_t;

typedef struct {
    double leak_lux;
    double motion_pct;
    spline_t wobble;
} coupling_t;

static const field_t fields[] = {
    {FIELD(optical_head_t, slip, SOURCE), SHARE_LIMITS, .help = "0 is seated, and 1 is loose"},
    {FIELD(optical_head_t, in_sensor, SOURCE), SHARE_LIMITS, .is_on_off = true, .fallback = 1,
     .help = "off is a slip of 1"},
    {FIELD(optical_head_t, activity, SOURCE), ACTIVITY_LIMITS, .fallback = RESTING_ACTIVITY,
     .help = "the motion grows with the square of what this is above 0.8"},
    {FIELD(optical_head_t, limb_motion_pct, SOURCE), .unit = "%", .help = "other motion, to add"},
    {FIELD(optical_head_t, ambient_lux, SOURCE), .unit = "lx", .help = "the light around it"},
    {FIELD(optical_head_t, seated_leak, NUMBER), SHARE_LIMITS, .fallback = 0.015,
     .help = "the share of that which reaches the detector through the tissue"},
    {FIELD(optical_head_t, loose_leak, NUMBER), SHARE_LIMITS, .fallback = 0.3,
     .help = "the share that reaches it when the head is loose"},
    {FIELD(optical_head_t, active_rms_pct, NUMBER), .unit = "%", .max = 50, .fallback = 4,
     .help = "the motion at an activity of 1.8"},
    {FIELD(optical_head_t, loose_rms_pct, NUMBER), .unit = "%", .max = 50, .fallback = 10,
     .help = "the motion of a loose head"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(coupling_t, leak_lux, LEVEL), .unit = "lx",
     .help = "the ambient light on the detector"},
    {OUTPUT(coupling_t, motion_pct, LEVEL), .unit = "%", .help = "the light that motion takes"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    ((coupling_t *)state)->wobble = spline_of(initial->seed, MOTION_BANDWIDTH_HZ);
}

static double slip_of(const optical_head_t *head, const double *levels)
{
    return reads_on(levels[head->in_sensor]) ? levels[head->slip] : 1;
}

static double motion_rms_pct(const optical_head_t *head, const double *levels)
{
    double unrest = clamp(levels[head->activity] - RESTING_ACTIVITY, 0, INFINITY);
    return head->active_rms_pct * unrest * unrest + head->loose_rms_pct * slip_of(head, levels);
}

static double couple(const void *settings, void *state, const step_t *step)
{
    const optical_head_t *head = settings;
    coupling_t *coupling = state;
    double slip = slip_of(head, step->levels);
    double rms_pct = motion_rms_pct(head, step->levels);
    coupling->leak_lux = step->levels[head->ambient_lux] *
                         (head->seated_leak + (head->loose_leak - head->seated_leak) * slip);
    coupling->motion_pct = step->levels[head->limb_motion_pct] +
                           (rms_pct > 0 ? rms_pct * spline_at(&coupling->wobble, step->now_ns) : 0);
    return 1 - slip;
}

static bool is_idle(const void *settings, const double *levels)
{
    return motion_rms_pct(settings, levels) == 0;
}

const block_type_t optical_head_block = {
    .name = "optical_head",
    .help = "the contact of a reflectance sensor with the skin, from 0 to 1, and what leaks in",
    .fields = fields,
    .unit = "",
    .more_outputs = more_outputs,
    .settings_size = sizeof(optical_head_t),
    .state_size = sizeof(coupling_t),
    .start = start,
    .step = couple,
    .is_idle = is_idle,
};
