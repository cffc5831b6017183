// How full the lungs are. Each breath is half a cosine up to its depth and half a cosine down to 0,
// and one that comes early starts from what is left of the last. The shape is an assumption.
// Left out: the mechanics of the chest, and any link between depth and rate,
// such as the pause after a sigh.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/random.h"

// Assumption, in normal breaths.
#define SIGH_DEPTH 2.5

typedef struct {
    signal_id_t breath;
    signal_id_t rate_bpm;
    signal_id_t depth;
    signal_id_t depth_variation_pct;
    signal_id_t sighs_per_min;
    double inhale_pct;
} lungs_t;

typedef struct {
    uint64_t depth_seed, sigh_seed;
    double breaths_seen;
    int64_t start_ns, full_ns, end_ns;
    double start_volume, full_volume;
} breath_t;

static const field_t fields[] = {
    {FIELD(lungs_t, breath, EVENTS), .wakes = true, .required = true,
     .help = "the starts of the breaths"},
    {FIELD(lungs_t, rate_bpm, SOURCE), BREATH_RATE_LIMITS, .required = true,
     .help = "each breath lasts one period of this"},
    {FIELD(lungs_t, depth, SOURCE), .max = 100, .fallback = 1, .help = "the peak of a breath"},
    {FIELD(lungs_t, depth_variation_pct, SOURCE), .unit = "%", .max = 100,
     .help = "the standard deviation of the peaks, as a share of their mean"},
    {FIELD(lungs_t, sighs_per_min, SOURCE), .unit = "1/min", .max = 10,
     .help = "how often a breath is 2.5 times as deep, at random"},
    {FIELD(lungs_t, inhale_pct, NUMBER), .unit = "%", .min = 10, .max = 90, .fallback = 40,
     .help = "the share of a breath that is spent breathing in"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(breath_t *)state =
        (breath_t){.depth_seed = initial->seed, .sigh_seed = random_stream(initial->seed, "sighs")};
}

static double draw_depth(const lungs_t *lungs, const breath_t *breath, const double *levels)
{
    uint64_t index = (uint64_t)levels[lungs->breath];
    if (random_uniform(breath->sigh_seed, index) <
        levels[lungs->sighs_per_min] / levels[lungs->rate_bpm]) {
        return SIGH_DEPTH * levels[lungs->depth];
    }
    double variation = levels[lungs->depth_variation_pct] / 100;
    return levels[lungs->depth] * random_log_normal(breath->depth_seed, index, variation);
}

static double ease(int64_t now_ns, int64_t from_ns, int64_t to_ns)
{
    return (1 - cos(TWO_PI / 2 * (double)(now_ns - from_ns) / (double)(to_ns - from_ns))) / 2;
}

static double volume_at(const breath_t *breath, int64_t now_ns)
{
    if (now_ns >= breath->end_ns) {
        return 0;
    }
    if (now_ns >= breath->full_ns) {
        return breath->full_volume * (1 - ease(now_ns, breath->full_ns, breath->end_ns));
    }
    return breath->start_volume + (breath->full_volume - breath->start_volume) *
                                      ease(now_ns, breath->start_ns, breath->full_ns);
}

static double fill(const void *settings, void *state, const step_t *step)
{
    const lungs_t *lungs = settings;
    breath_t *breath = state;
    double volume = volume_at(breath, step->now_ns);
    if (step->levels[lungs->breath] > breath->breaths_seen) {
        double length_s = 60 / step->levels[lungs->rate_bpm];
        breath->start_ns = step->now_ns;
        breath->full_ns = step->now_ns + ns_from_s(length_s * lungs->inhale_pct / 100);
        breath->end_ns = step->now_ns + ns_from_s(length_s);
        breath->start_volume = volume;
        breath->full_volume = draw_depth(lungs, breath, step->levels);
    }
    breath->breaths_seen = step->levels[lungs->breath];
    return volume;
}

const block_type_t lungs_block = {
    .name = "lungs",
    .help = "the waveform of breaths or gasps",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(lungs_t),
    .state_size = sizeof(breath_t),
    .start = start,
    .step = fill,
};
