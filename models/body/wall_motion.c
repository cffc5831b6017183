// The motion of the temporal artery's wall, after Pretorius (2013, chapter 2): each beat pushes
// for a tenth of the period and pulls for the next tenth, through a first-order lag. The output
// has no unit. Left out: the reflected wave, and any change of shape with blood pressure.
#include "models/body/pulse_train.h"
#include "models/section.h"

typedef struct {
    pulse_site_t site;
    double time_constant_s;
    signal_id_t strength;
} wall_motion_t;

typedef struct {
    pulse_train_t train;
    section_t lag;
    int64_t next_edge_ns;
} wall_t;

static const field_t fields[] = {
    PULSE_SITE_FIELDS(0.2),
    {FIELD(wall_motion_t, time_constant_s, NUMBER), .unit = "s", .min = 0.001, .max = 10,
     .fallback = 0.073, .help = "the lag of the wall"},
    {FIELD(wall_motion_t, strength, SOURCE), .fallback = 1, .help = "scales the motion"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)initial;
    const wall_motion_t *motion = settings;
    wall_t *wall = state;
    double corner_hz = 1 / (TWO_PI * motion->time_constant_s);
    wall->lag = section_at_rest(RESPONSE_LOW_PASS, corner_hz, FIRST_ORDER, 0);
}

// The push on the wall from now on; also finds when it next changes.
static double push(wall_t *wall, int64_t now_ns)
{
    static const double push_before_edge[] = {0, +1, -1};
    double total = 0;
    wall->next_edge_ns = NEVER_NS;
    for (size_t i = 0; i < wall->train.count; i++) {
        const pulse_t *pulse = &wall->train.pulses[i];
        for (int64_t edge = 0; edge < 3; edge++) {
            int64_t edge_ns = pulse->arrival_ns + edge * pulse->period_ns / 10;
            if (now_ns < edge_ns) {
                total += pulse->height * push_before_edge[edge];
                wall->next_edge_ns = earlier_ns(wall->next_edge_ns, edge_ns);
                break;
            }
        }
    }
    return total;
}

static double move(const void *settings, void *state, const step_t *step)
{
    const wall_motion_t *motion = settings;
    wall_t *wall = state;
    section_step(&wall->lag, wall->lag.input, step->dt_s);
    pulse_train_step(&wall->train, &motion->site, 0.2, step);
    double pulse = section_step(&wall->lag, push(wall, step->now_ns), 0);
    return step->levels[motion->strength] * pulse_as_sensed(&motion->site, pulse, step);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings, (void)step;
    return ((const wall_t *)state)->next_edge_ns;
}

const block_type_t wall_motion_block = {
    .name = "wall_motion",
    .help = "the motion of the temporal artery's wall",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(wall_motion_t),
    .state_size = sizeof(wall_t),
    .start = start,
    .step = move,
    .deadline_ns = deadline_ns,
};
