// Cheyne-Stokes breathing: the breaths swell and fade along half a sine, and then stop for a while.
// The shape and the defaults are assumptions. Left out: the loop through the blood's gases that
// causes it, and the swings of saturation and heart rate that come with it.
#include "models/block.h"
#include "models/body/limits.h"

typedef struct {
    signal_id_t on;
    double cycle_s;
    double pause_pct;
    double peak;
} periodic_breathing_t;

typedef struct {
    double periodic_pause;
    bool was_on;
    int64_t onset_ns;
} cycle_t;

static const field_t fields[] = {
    {FIELD(periodic_breathing_t, on, SOURCE), .wakes = true, SHARE_LIMITS, .is_on_off = true,
     .required = true,
     .help = "a cycle begins when this comes on; while it is off the output is 1"},
    {FIELD(periodic_breathing_t, cycle_s, NUMBER), .unit = "s", .min = 1, .max = 600,
     .fallback = 60, .help = "the breaths and the pause together"},
    {FIELD(periodic_breathing_t, pause_pct, NUMBER), .unit = "%", .max = 90, .fallback = 33,
     .help = "the share of a cycle without breaths, at its end"},
    {FIELD(periodic_breathing_t, peak, NUMBER), .min = 0.1, .max = 10, .fallback = 2,
     .help = "the deepest breath, in normal breaths"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(cycle_t, periodic_pause, SWITCH), .help = "on between two runs of breaths"},
    {0},
};

static double drive(const void *settings, void *state, const step_t *step)
{
    const periodic_breathing_t *breathing = settings;
    cycle_t *cycle = state;
    if (!reads_on(step->levels[breathing->on])) {
        *cycle = (cycle_t){0};
        return 1;
    }
    if (!cycle->was_on) {
        *cycle = (cycle_t){.was_on = true, .onset_ns = step->now_ns};
    }
    double age_s = s_from_ns((step->now_ns - cycle->onset_ns) % ns_from_s(breathing->cycle_s));
    double progress = age_s / (breathing->cycle_s * (1 - breathing->pause_pct / 100));
    cycle->periodic_pause = progress >= 1;
    return progress < 1 ? breathing->peak * sin(TWO_PI / 2 * progress) : 0;
}

const block_type_t periodic_breathing_block = {
    .name = "periodic_breathing",
    .help = "the depth of breaths that swell, fade and pause, as in Cheyne-Stokes breathing",
    .fields = fields,
    .unit = "",
    .more_outputs = more_outputs,
    .settings_size = sizeof(periodic_breathing_t),
    .state_size = sizeof(cycle_t),
    .step = drive,
};
