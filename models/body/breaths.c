// The instants at which breaths begin. Apnoea stops the rhythm's clock, and it goes on from there.
// Left out: any link to the blood's gases, such as faster breathing after apnoea.
#include "models/body/limits.h"
#include "models/body/rhythm.h"

typedef struct {
    signal_id_t rate_bpm;
    signal_id_t variation_pct;
    signal_id_t apnoea;
} breaths_t;

static const field_t fields[] = {
    {FIELD(breaths_t, rate_bpm, SOURCE), .wakes = true, .unit = "1/min", .max = MAX_BREATH_RATE_BPM,
     .required = true, .help = "the mean rate"},
    {FIELD(breaths_t, variation_pct, SOURCE), VARIATION_LIMITS,
     .help = "the standard deviation of the intervals, as a share of their mean"},
    {FIELD(breaths_t, apnoea, SOURCE), SHARE_LIMITS, .is_on_off = true,
     .help = "no breath begins while it is on"},
    {0},
};

static double breathe(const void *settings, void *state, const step_t *step)
{
    const breaths_t *breaths = settings;
    const double *levels = step->levels;
    double rate_bpm = reads_on(levels[breaths->apnoea]) ? 0 : levels[breaths->rate_bpm];
    rhythm_t *rhythm = state;
    if (rhythm_advance(rhythm, rate_bpm, step)) {
        rhythm_fire(rhythm, rhythm_draw_interval(rhythm, levels[breaths->variation_pct]));
    }
    rhythm_schedule(rhythm, step->now_ns);
    return (double)rhythm->count;
}

const block_type_t breaths_block = {
    .name = "breaths",
    .help = "the true times at which breaths or gasps begin",
    .fields = fields,
    .unit = "",
    .kind = SIGNAL_EVENT,
    .settings_size = sizeof(breaths_t),
    .state_size = sizeof(rhythm_t),
    .start = rhythm_start,
    .step = breathe,
    .deadline_ns = rhythm_deadline_ns,
};
