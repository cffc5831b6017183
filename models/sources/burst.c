// An irregular shaking while a switch is on: half sines of alternating sign, each with a height and
// a frequency of its own. The last one runs to its end, so the output never jumps.
// Left out: the mechanics of whatever shakes.
#include "models/block.h"
#include "models/random.h"

typedef struct {
    signal_id_t on;
    double peak;
    double min_hz, max_hz;
} burst_t;

typedef struct {
    uint64_t seed;
    uint64_t count;
    int64_t start_ns, end_ns;
    double height;
} swing_t;

static const field_t fields[] = {
    {FIELD(burst_t, on, SOURCE), .wakes = true, .max = 1, .is_on_off = true, .required = true,
     .help = "when it shakes"},
    {FIELD(burst_t, peak, NUMBER), .max = 1e9, .required = true,
     .help = "each swing reaches from 0.5 to 1.5 times this"},
    {FIELD(burst_t, min_hz, NUMBER), .unit = "Hz", .min = 0.01, .max = 100, .required = true,
     .help = "the slowest swing"},
    {FIELD(burst_t, max_hz, NUMBER), .unit = "Hz", .min = 0.01, .max = 100, .required = true,
     .help = "the fastest"},
    {0},
};

static const char *objection(const void *settings)
{
    const burst_t *burst = settings;
    return burst->min_hz > burst->max_hz ? "min_hz is above max_hz" : NULL;
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(swing_t *)state = (swing_t){.seed = initial->seed};
}

static void begin_swing(swing_t *swing, const burst_t *burst, int64_t now_ns)
{
    uint64_t index = swing->count++;
    double frequency_hz =
        burst->min_hz + (burst->max_hz - burst->min_hz) * random_uniform(swing->seed, 2 * index);
    double height = burst->peak * (0.5 + random_uniform(swing->seed, 2 * index + 1));
    swing->height = index % 2 ? -height : height;
    swing->start_ns = now_ns;
    swing->end_ns = now_ns + ns_from_s(0.5 / frequency_hz);
}

static double shake(const void *settings, void *state, const step_t *step)
{
    const burst_t *burst = settings;
    swing_t *swing = state;
    if (step->now_ns >= swing->end_ns) {
        if (reads_on(step->levels[burst->on])) {
            begin_swing(swing, burst, step->now_ns);
        }
        return 0;
    }
    double progress =
        (double)(step->now_ns - swing->start_ns) / (double)(swing->end_ns - swing->start_ns);
    return swing->height * sin(TWO_PI / 2 * progress);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings;
    const swing_t *swing = state;
    return step->now_ns < swing->end_ns ? swing->end_ns : NEVER_NS;
}

const block_type_t burst_block = {
    .name = "burst",
    .help = "irregular shaking while a signal is on",
    .fields = fields,
    .unit = "g",
    .settings_size = sizeof(burst_t),
    .state_size = sizeof(swing_t),
    .objection = objection,
    .start = start,
    .step = shake,
    .deadline_ns = deadline_ns,
};
