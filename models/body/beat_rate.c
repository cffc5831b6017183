// The rate that a perfect monitor would show from beat to beat.
#include "models/block.h"
#include "models/body/limits.h"

// In mean intervals. No pause of any rhythm is this long, so the beats have stopped.
#define LONGEST_PAUSE 5

typedef struct {
    signal_id_t beat;
    signal_id_t mean_bpm;
    signal_id_t arrest;
} beat_rate_t;

typedef struct {
    double beats_seen;
    int64_t beat_ns;
    double rate_bpm;
} latest_beat_t;

static const field_t fields[] = {
    {FIELD(beat_rate_t, beat, EVENTS), .required = true, .help = "the beats"},
    {FIELD(beat_rate_t, mean_bpm, SOURCE), HEART_RATE_LIMITS, .required = true,
     .help = "their mean rate, which stands in until the second beat"},
    {FIELD(beat_rate_t, arrest, SOURCE), SHARE_LIMITS, .is_on_off = true,
     .help = "makes it 0 until the next beat, as a pause of five mean intervals does"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const beat_rate_t *rate = settings;
    ((latest_beat_t *)state)->rate_bpm = initial->levels[rate->mean_bpm];
}

static double measure(const void *settings, void *state, const step_t *step)
{
    const beat_rate_t *rate = settings;
    latest_beat_t *latest = state;
    const double *levels = step->levels;
    double wait_s = s_from_ns(step->now_ns - latest->beat_ns);
    if (levels[rate->beat] > latest->beats_seen) {
        bool has_interval = latest->beats_seen > 0 && wait_s > 0;
        latest->rate_bpm = has_interval ? 60 / wait_s : levels[rate->mean_bpm];
        latest->beat_ns = step->now_ns;
    } else if (reads_on(levels[rate->arrest]) ||
               wait_s * levels[rate->mean_bpm] > 60 * LONGEST_PAUSE) {
        latest->rate_bpm = 0;
    }
    latest->beats_seen = levels[rate->beat];
    return latest->rate_bpm;
}

const block_type_t beat_rate_block = {
    .name = "beat_rate",
    .help = "60 over the latest interval between beats, held until the next",
    .fields = fields,
    .unit = "1/min",
    .settings_size = sizeof(beat_rate_t),
    .state_size = sizeof(latest_beat_t),
    .start = start,
    .step = measure,
};
