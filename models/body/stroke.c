// The height of each beat's pulse. A heart that has had less time to fill ejects less, and the
// vessels' tone changes from beat to beat and over minutes.
// Left out: the strong beat's effect on those after it, and any link to blood pressure.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/random.h"
#include "models/spline.h"

// Assumption: a slow change lasts about half a minute.
#define DRIFT_BANDWIDTH_HZ 0.015

// What an irregular beat's height varies by beyond what its interval explains. It is set so that
// heights in atrial fibrillation vary as they do in the MIMIC PERform records.
#define IRREGULAR_VARIATION 0.2

typedef struct {
    signal_id_t beat;
    signal_id_t rate_bpm;
    signal_id_t irregular;
    signal_id_t by_interval;
    signal_id_t variation_pct;
    signal_id_t drift_pct;
} stroke_t;

typedef struct {
    uint64_t seed;
    spline_t drift;
    double beats_seen;
    int64_t beat_ns;
    double height;
} ventricle_t;

static const field_t fields[] = {
    {FIELD(stroke_t, beat, EVENTS), .required = true, .help = "the heart's beats"},
    {FIELD(stroke_t, rate_bpm, SOURCE), HEART_RATE_LIMITS, .required = true,
     .help = "the mean heart rate, which gives the usual interval"},
    {FIELD(stroke_t, irregular, SOURCE), SHARE_LIMITS, .is_on_off = true,
     .help = "the latest beat is not one of a regular rhythm"},
    {FIELD(stroke_t, by_interval, SOURCE), .max = 3,
     .help = "how strongly the height follows the interval before; at 0, irregular beats use 1"},
    {FIELD(stroke_t, variation_pct, SOURCE), HEIGHT_VARIATION_LIMITS,
     .help = "the standard deviation of the height from beat to beat"},
    {FIELD(stroke_t, drift_pct, SOURCE), HEIGHT_VARIATION_LIMITS,
     .help = "that of its slow changes"},
    {0},
};

// By the interval before, over the usual one. An early pulse rises from the falling tail of the
// last, so these are set for the heights as measured to be those of the BIDMC and MIMIC PERform
// records.
static double filling(double interval)
{
    static const struct {
        double interval, height;
    } table[] = {{0.3, 0.2},   {0.5, 0.42}, {0.65, 0.55}, {0.75, 0.73},
                 {0.85, 0.85}, {1, 1},      {1.2, 1.18},  {1.5, 1.28}};
    size_t row = 0;
    while (row + 2 < COUNT_OF(table) && interval > table[row + 1].interval) {
        row++;
    }
    double share =
        (interval - table[row].interval) / (table[row + 1].interval - table[row].interval);
    return table[row].height + clamp(share, 0, 1) * (table[row + 1].height - table[row].height);
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(ventricle_t *)state = (ventricle_t){
        .seed = initial->seed,
        .drift = spline_of(random_stream(initial->seed, "drift"), DRIFT_BANDWIDTH_HZ),
        .height = 1,
    };
}

static double draw_height(const stroke_t *stroke, ventricle_t *ventricle, const step_t *step)
{
    const double *levels = step->levels;
    bool is_irregular = reads_on(levels[stroke->irregular]);
    double by_interval =
        is_irregular && levels[stroke->by_interval] == 0 ? 1 : levels[stroke->by_interval];
    double variation = hypot(levels[stroke->variation_pct] / 100,
                             is_irregular ? IRREGULAR_VARIATION * by_interval : 0);
    double height =
        random_log_normal(ventricle->seed, (uint64_t)levels[stroke->beat], variation) *
        exp(levels[stroke->drift_pct] / 100 * spline_at(&ventricle->drift, step->now_ns));
    if (ventricle->beats_seen > 0) {
        double interval_s = s_from_ns(step->now_ns - ventricle->beat_ns);
        height *= pow(filling(interval_s * levels[stroke->rate_bpm] / 60), by_interval);
    }
    return height;
}

static double eject(const void *settings, void *state, const step_t *step)
{
    const stroke_t *stroke = settings;
    ventricle_t *ventricle = state;
    if (step->levels[stroke->beat] > ventricle->beats_seen) {
        ventricle->height = draw_height(stroke, ventricle, step);
        ventricle->beat_ns = step->now_ns;
    }
    ventricle->beats_seen = step->levels[stroke->beat];
    return ventricle->height;
}

const block_type_t stroke_block = {
    .name = "stroke",
    .help = "the height of the latest beat's pulse, of which 1 is normal",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(stroke_t),
    .state_size = sizeof(ventricle_t),
    .start = start,
    .step = eject,
};
