// An aircraft that takes over after an alarm and unloads to 1 g. The pilot can still let go sooner,
// but never pulls again. Left out: attitude, height, and the pull-out that a dive would need.
#include "models/block.h"
#include "models/body/limits.h"

typedef struct {
    signal_id_t in;
    signal_id_t alarm;
    double delay_s;
    double rate_g_per_s;
} unloading_t;

typedef struct {
    int64_t takeover_ns;
    double excess_g; // the distance from 1 g, which from then on only shrinks
    double unloading;
} aircraft_t;

static const field_t fields[] = {
    {FIELD(unloading_t, in, SOURCE), GZ_LIMITS, .required = true,
     .help = "the Gz that the pilot pulls"},
    {FIELD(unloading_t, alarm, SOURCE), .is_on_off = true, .required = true,
     .help = "sets it off, for good"},
    {FIELD(unloading_t, delay_s, NUMBER), .unit = "s", .max = 3600, .fallback = 0.5,
     .help = "from the alarm to the start of unloading"},
    {FIELD(unloading_t, rate_g_per_s, NUMBER), .unit = "g/s", .min = 0.01, .max = 100,
     .fallback = 3, .help = "how fast it unloads"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(aircraft_t, unloading, SWITCH), .help = "the aircraft has taken over"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings, (void)initial;
    *(aircraft_t *)state = (aircraft_t){.takeover_ns = NEVER_NS};
}

static double fly(const void *settings, void *state, const step_t *step)
{
    const unloading_t *plan = settings;
    aircraft_t *aircraft = state;
    double pulled_g = step->levels[plan->in];
    if (aircraft->takeover_ns == NEVER_NS && reads_on(step->levels[plan->alarm])) {
        aircraft->takeover_ns = step->now_ns + ns_from_s(plan->delay_s);
    }
    if (step->now_ns < aircraft->takeover_ns) {
        return pulled_g;
    }
    double allowed_g = reads_on(aircraft->unloading)
                           ? aircraft->excess_g - plan->rate_g_per_s * step->dt_s
                           : INFINITY;
    aircraft->excess_g = clamp(allowed_g, 0, fabs(pulled_g - 1));
    aircraft->unloading = true;
    return 1 + copysign(aircraft->excess_g, pulled_g - 1);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings;
    const aircraft_t *aircraft = state;
    return step->now_ns < aircraft->takeover_ns ? aircraft->takeover_ns : NEVER_NS;
}

const block_type_t unloading_block = {
    .name = "unloading",
    .help = "the Gz of an aircraft that returns to 1 g after an alarm",
    .fields = fields,
    .unit = "g",
    .more_outputs = more_outputs,
    .settings_size = sizeof(unloading_t),
    .state_size = sizeof(aircraft_t),
    .start = start,
    .step = fly,
    .deadline_ns = deadline_ns,
};
