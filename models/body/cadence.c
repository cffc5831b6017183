// Motion that keeps time, and so can pass for a pulse. An arm swings once in two steps, so the
// light that it moves is a sum of harmonics of half the step rate. The seed draws their phases.
// Left out: the heart's response to the effort, and the mechanics of the limb.
#include "models/block.h"
#include "models/body/response.h"
#include "models/spline.h"

#define HARMONIC_COUNT 8

// Assumptions: how the pace and each harmonic waver, and how soon the motion starts and stops.
#define PACE_VARIATION 0.02
#define PACE_BANDWIDTH_HZ 0.1
#define HARMONIC_VARIATION 0.3
#define HARMONIC_BANDWIDTH_HZ 0.3
#define FADE_S 0.2

typedef enum {
    MOVEMENT_STILL,
    MOVEMENT_WALKING,
    MOVEMENT_RUNNING,
    MOVEMENT_TAPPING,
} movement_t;

static const char *const movements[] = {"still", "walking", "running", "tapping", NULL};

// Walking and running have the harmonics of one wrist recording each (Jarchi and Casson, 2017), and
// 1.4 and 3.7 times the rms of its pulse's height, here of a pulse of 2 %. The rest is assumed.
static const struct {
    double steps_per_min;
    double rms_pct;
    double bounce_g;
    double harmonics[HARMONIC_COUNT]; // their amplitudes, over the rms
} gaits[] = {
    [MOVEMENT_WALKING] = {105, 2.7, 0.25, {0.18, 0.74, 0.36, 0.59, 0.30, 0.77, 0.23, 0.44}},
    [MOVEMENT_RUNNING] = {160, 7.3, 0.9, {0.33, 0.75, 0.69, 0.74, 0.21, 0.46, 0.17, 0.13}},
    [MOVEMENT_TAPPING] = {180, 2, 0, {0, 1.2, 0, 0.64, 0, 0.34, 0, 0.18}},
};

typedef struct {
    signal_id_t movement;
    signal_id_t per_min;
    signal_id_t strength;
} cadence_t;

typedef struct {
    spline_t pace, wavers[HARMONIC_COUNT];
    double phases_rad[HARMONIC_COUNT];
    double steps;
    movement_t latest; // other than still, which is what fades out
    double share;

    double step, bounce_g;
} limb_t;

static const field_t fields[] = {
    {FIELD(cadence_t, movement, SOURCE), .choices = movements, .max = MOVEMENT_TAPPING,
     .required = true, .help = "what the subject does"},
    {FIELD(cadence_t, per_min, SOURCE), .unit = "1/min", .max = 400,
     .help = "steps or taps; 0 is 105 walking, 160 running and 180 tapping"},
    {FIELD(cadence_t, strength, SOURCE), .max = 10, .fallback = 1, .help = "scales the motion"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(limb_t, step, EVENT), .help = "each step or tap"},
    {OUTPUT(limb_t, bounce_g, LEVEL), .unit = "g", .help = "the trunk's motion to the head"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    limb_t *limb = state;
    limb->pace = spline_of(random_stream(initial->seed, "pace"), PACE_BANDWIDTH_HZ);
    for (size_t i = 0; i < HARMONIC_COUNT; i++) {
        limb->wavers[i] =
            spline_of(random_stream(initial->seed + i, "waver"), HARMONIC_BANDWIDTH_HZ);
        limb->phases_rad[i] = TWO_PI * random_uniform(initial->seed, i);
    }
}

static double swing(limb_t *limb, int64_t now_ns)
{
    double sum = 0;
    for (size_t i = 0; i < HARMONIC_COUNT; i++) {
        double amplitude = gaits[limb->latest].harmonics[i] *
                           (1 + HARMONIC_VARIATION * spline_at(&limb->wavers[i], now_ns));
        sum += amplitude * sin(TWO_PI / 2 * (double)(i + 1) * limb->steps + limb->phases_rad[i]);
    }
    return sum;
}

static double move(const void *settings, void *state, const step_t *step)
{
    const cadence_t *cadence = settings;
    limb_t *limb = state;
    const double *levels = step->levels;
    movement_t movement = (movement_t)lround(levels[cadence->movement]);
    bool is_moving = movement != MOVEMENT_STILL;
    limb->latest = is_moving ? movement : limb->latest;
    limb->share = approach(limb->share, is_moving, FADE_S, step->dt_s);
    if (limb->share == 0) {
        limb->bounce_g = 0;
        return 0;
    }
    if (is_moving) {
        double per_min =
            levels[cadence->per_min] > 0 ? levels[cadence->per_min] : gaits[movement].steps_per_min;
        limb->steps +=
            per_min / 60 * step->dt_s * (1 + PACE_VARIATION * spline_at(&limb->pace, step->now_ns));
    }
    double strength = limb->share * levels[cadence->strength];
    limb->step = floor(limb->steps);
    limb->bounce_g = strength * gaits[limb->latest].bounce_g * sin(TWO_PI * limb->steps);
    return strength * gaits[limb->latest].rms_pct * swing(limb, step->now_ns);
}

static bool is_idle(const void *settings, const double *levels)
{
    const cadence_t *cadence = settings;
    return lround(levels[cadence->movement]) == MOVEMENT_STILL;
}

const block_type_t cadence_block = {
    .name = "cadence",
    .help = "the light that walking, running or tapping moves in a limb",
    .fields = fields,
    .unit = "%",
    .more_outputs = more_outputs,
    .settings_size = sizeof(cadence_t),
    .state_size = sizeof(limb_t),
    .start = start,
    .step = move,
    .is_idle = is_idle,
};
