// A resistor and a capacitor that turn a PWM pin into a voltage. It takes the pin's edges between
// steps, so a fast PWM does not step the other blocks.
//
// Those blocks would alias the ripple, so the output leaves it out: it is the same filter, driven
// by the mean of the last period. `ripple_v` is the rest, and their sum is exact. A pin that stops,
// or is too slow for the filter to smooth, passes whole.
// Left out: the pin's resistance, and any load.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/section.h"

// A pin counts as a PWM while its period is below this share of the time constant, and as stopped
// once it has not risen for this many periods.
#define LONGEST_PERIOD 0.25
#define PATIENCE 2

typedef struct {
    signal_id_t in;
    double high_v;
    double r_ohm, c_f;
} pwm_filter_t;

typedef struct {
    double decay_per_ns;
    int64_t time_ns, rise_ns, fall_ns;
    int64_t stopped_ns; // when the mean no longer holds
    bool is_high;
    double mean_v;
    double exact_v;
    double smooth_v;
    double ripple_v;
} smoothing_t;

static const field_t fields[] = {
    {FIELD(pwm_filter_t, in, SOURCE), .max = 1, .is_on_off = true, .takes_edges = true,
     .required = true, .help = "the pin"},
    {FIELD(pwm_filter_t, high_v, NUMBER), .unit = "V", .max = 100, .required = true,
     .help = "its voltage when it is high"},
    {RESISTOR_FIELD(pwm_filter_t, r_ohm), .help = "the resistor"},
    {CAPACITOR_FIELD(pwm_filter_t, c_f), .help = "the capacitor"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(smoothing_t, ripple_v, LEVEL), .unit = "V",
     .help = "what the output leaves out; add it only after the last filter"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const pwm_filter_t *filter = settings;
    smoothing_t *rc = state;
    rc->decay_per_ns = 1 / (filter->r_ohm * filter->c_f * NS_PER_S);
    rc->rise_ns = -ns_from_s(filter->r_ohm * filter->c_f); // too long ago to begin a period
    rc->is_high = reads_on(initial->levels[filter->in]);
    rc->exact_v = rc->smooth_v = rc->is_high ? filter->high_v : 0;
}

static double approach(double from_v, double to_v, double share_left)
{
    double gap_v = (from_v - to_v) * share_left;
    return fabs(gap_v) < NEGLIGIBLE ? to_v : to_v + gap_v;
}

static void advance(const pwm_filter_t *filter, smoothing_t *rc, int64_t time_ns)
{
    if (time_ns <= rc->time_ns) {
        return;
    }
    double share_left = exp((double)(rc->time_ns - time_ns) * rc->decay_per_ns);
    rc->time_ns = time_ns;
    rc->exact_v = approach(rc->exact_v, rc->is_high ? filter->high_v : 0, share_left);
    rc->smooth_v =
        time_ns < rc->stopped_ns ? approach(rc->smooth_v, rc->mean_v, share_left) : rc->exact_v;
}

static void end_period(const pwm_filter_t *filter, smoothing_t *rc)
{
    int64_t period_ns = rc->time_ns - rc->rise_ns;
    if (period_ns > 0 && (double)period_ns * rc->decay_per_ns < LONGEST_PERIOD) {
        rc->mean_v = filter->high_v * (double)(rc->fall_ns - rc->rise_ns) / (double)period_ns;
        rc->stopped_ns = rc->time_ns + PATIENCE * period_ns;
    }
    rc->rise_ns = rc->time_ns;
}

static void take_edge(const void *settings, void *state, int64_t time_ns, bool is_high)
{
    smoothing_t *rc = state;
    advance(settings, rc, time_ns);
    if (is_high && !rc->is_high) {
        end_period(settings, rc);
    } else if (!is_high && rc->is_high) {
        rc->fall_ns = time_ns;
    }
    rc->is_high = is_high;
}

// The edges of another block come with the steps.
static double smooth(const void *settings, void *state, const step_t *step)
{
    const pwm_filter_t *filter = settings;
    smoothing_t *rc = state;
    take_edge(filter, rc, step->now_ns, reads_on(step->levels[filter->in]));
    rc->ripple_v = rc->exact_v - rc->smooth_v;
    return rc->smooth_v;
}

const block_type_t pwm_filter_block = {
    .name = "pwm_filter",
    .help = "smooths a PWM pin with an RC filter, much faster than `rc` would",
    .fields = fields,
    .unit = "V",
    .more_outputs = more_outputs,
    .settings_size = sizeof(pwm_filter_t),
    .state_size = sizeof(smoothing_t),
    .start = start,
    .step = smooth,
    .edge = take_edge,
};
