// Something that happens now and then, and lasts a while. Episodes fall due as a Poisson process;
// one that falls due during another waits its turn. Left out: habits, and any link to a cause.
#include "models/block.h"
#include "models/random.h"

// Assumptions: the shortest pause between two episodes, and where the tail of their lengths ends.
#define PAUSE_NS (NS_PER_S / 4)
#define LONGEST_SHARE 15

typedef struct {
    signal_id_t per_min;
    double length_s;
    double length_variation;
} episodes_t;

typedef struct {
    uint64_t seed;
    uint64_t draws;
    double wait; // until the next is due, in mean intervals
    int64_t end_ns;
} schedule_t;

static const field_t fields[] = {
    {FIELD(episodes_t, per_min, SOURCE), .wakes = true, .unit = "1/min", .max = 30,
     .required = true, .help = "the mean rate"},
    {FIELD(episodes_t, length_s, NUMBER), .unit = "s", .min = 0.05, .max = 3600, .fallback = 1,
     .help = "each lasts from 0.5 to 1.5 times this"},
    {FIELD(episodes_t, length_variation, NUMBER), .max = 10,
     .help = "or else lengths have that mean and a long tail, and this many times it as their "
             "standard deviation"},
    {0},
};

static double draw(schedule_t *schedule)
{
    return random_uniform(schedule->seed, schedule->draws++);
}

static double draw_length_s(const episodes_t *episodes, schedule_t *schedule)
{
    if (episodes->length_variation == 0) {
        return episodes->length_s * (0.5 + draw(schedule));
    }
    double share = random_log_normal(random_stream(schedule->seed, "length"), schedule->draws,
                                     episodes->length_variation);
    return episodes->length_s * fmin(share, LONGEST_SHARE);
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    schedule_t *schedule = state;
    *schedule = (schedule_t){.seed = initial->seed, .end_ns = -PAUSE_NS};
    schedule->wait = -log(draw(schedule));
}

static double happen(const void *settings, void *state, const step_t *step)
{
    const episodes_t *episodes = settings;
    schedule_t *schedule = state;
    double per_min = step->levels[episodes->per_min];
    schedule->wait -= per_min * step->dt_s * (1.0 / 60);
    if (per_min > 0 && schedule->wait <= 0 && step->now_ns >= schedule->end_ns + PAUSE_NS) {
        schedule->end_ns = step->now_ns + ns_from_s(draw_length_s(episodes, schedule));
        schedule->wait -= log(draw(schedule));
    }
    return step->now_ns < schedule->end_ns;
}

const block_type_t episodes_block = {
    .name = "episodes",
    .help = "on now and then, at random",
    .fields = fields,
    .unit = "",
    .kind = SIGNAL_SWITCH,
    .settings_size = sizeof(episodes_t),
    .state_size = sizeof(schedule_t),
    .start = start,
    .step = happen,
};
