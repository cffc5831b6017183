// What happens to a finger's pulse when the sensor is disturbed. An episode begins with jolts of
// the baseline, and the harder the sensor is pressed or pulled, the less of the pulse it sees. If
// the episode goes on, the sensor has lost its place: the pulse drops out, and the baseline swings
// slowly. The forms are those of the BIDMC records, and the sizes are assumptions.
// Left out: the mechanics of the clip, and the artefact's colour, which here is the pulse's.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"
#include "models/spline.h"

#define JOLT_BANDWIDTH_HZ 1.5
#define SWING_BANDWIDTH_HZ 0.4
#define SIZE_VARIATION 0.7 // from one episode to the next
#define FADE_S 0.08

// In pulses: the level that is left without one, and how far from it the skin is blanched or out of
// reach, so that the signal is flat.
#define MEAN_LEVEL 0.6
#define FARTHEST 1.2

typedef struct {
    signal_id_t on;
    signal_id_t size;
    double dropout_after_s;
} artefact_t;

typedef struct {
    uint64_t seed, count;
    spline_t jolts, swings;
    bool was_on;
    int64_t start_ns;
    double size;
    double disturbed, lost; // from 0 to 1

    double dropout, pulse_contact;
} disturbance_t;

static const field_t fields[] = {
    {FIELD(artefact_t, on, SOURCE), .wakes = true, SHARE_LIMITS, .is_on_off = true,
     .required = true, .help = "the sensor is being disturbed"},
    {FIELD(artefact_t, size, SOURCE), .max = 10, .fallback = 1,
     .help = "the rms of the baseline's motion in an average episode, in pulses"},
    {FIELD(artefact_t, dropout_after_s, NUMBER), .unit = "s", .max = MAX_TIME_S, .fallback = 4,
     .help = "the pulse drops out once an episode has lasted this long"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(disturbance_t, dropout, SWITCH), .help = "the sensor has lost the pulse"},
    {OUTPUT(disturbance_t, pulse_contact, LEVEL), .unit = "",
     .help = "the share of the pulse that it still sees"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(disturbance_t *)state = (disturbance_t){
        .seed = initial->seed,
        .jolts = spline_of(random_stream(initial->seed, "jolts"), JOLT_BANDWIDTH_HZ),
        .swings = spline_of(random_stream(initial->seed, "swings"), SWING_BANDWIDTH_HZ),
    };
}

static void follow_episode(const artefact_t *artefact, disturbance_t *now, const step_t *step)
{
    bool is_on = reads_on(step->levels[artefact->on]);
    if (is_on && !now->was_on) {
        now->start_ns = step->now_ns;
        now->size = random_log_normal(now->seed, now->count++, SIZE_VARIATION);
    }
    now->was_on = is_on;
    now->dropout = is_on && s_from_ns(step->now_ns - now->start_ns) >= artefact->dropout_after_s;
    now->disturbed = approach(now->disturbed, is_on, FADE_S, step->dt_s);
    now->lost = approach(now->lost, now->dropout, FADE_S, step->dt_s);
}

static double disturb(const void *settings, void *state, const step_t *step)
{
    const artefact_t *artefact = settings;
    disturbance_t *now = state;
    follow_episode(artefact, now, step);
    if (now->disturbed == 0) {
        now->pulse_contact = 1;
        return 0;
    }
    double motion = (now->disturbed - now->lost) * spline_at(&now->jolts, step->now_ns) +
                    now->lost * spline_at(&now->swings, step->now_ns);
    double reach = clamp(motion * now->size * step->levels[artefact->size] / FARTHEST, -1, 1);
    now->pulse_contact = (1 - now->lost) * (1 - reach * reach);
    return reach * FARTHEST + (1 - now->pulse_contact) * MEAN_LEVEL;
}

const block_type_t artefact_block = {
    .name = "artefact",
    .help = "the jolts and dropouts of a disturbed finger sensor, in pulses",
    .fields = fields,
    .unit = "",
    .more_outputs = more_outputs,
    .settings_size = sizeof(artefact_t),
    .state_size = sizeof(disturbance_t),
    .start = start,
    .step = disturb,
};
