// An analog switch, two RC sections of which the second loads the first, and a follower:
//
//     in --/ --r1--+--r2--+-- output
//                  c1     c2
//
// While the switch is open, the capacitors share their charge through r2 and keep it.
// Left out: the switch's resistance (add it to r1), its leakage and its charge injection.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/section.h"

typedef struct {
    signal_id_t in;
    signal_id_t track;
    double r1_ohm, c1_f;
    double r2_ohm, c2_f;
} hold_filter_t;

typedef struct {
    section_t ladder; // its slope is proportional to the voltage across r2
    bool is_tracking;
} hold_t;

static const field_t fields[] = {
    {FIELD(hold_filter_t, in, SOURCE), .required = true, .help = "the input"},
    {FIELD(hold_filter_t, track, SOURCE), .max = 1, .is_on_off = true, .required = true,
     .help = "closes the switch"},
    {RESISTOR_FIELD(hold_filter_t, r1_ohm), .help = "the resistor after the switch"},
    {CAPACITOR_FIELD(hold_filter_t, c1_f), .help = "the capacitor after that"},
    {RESISTOR_FIELD(hold_filter_t, r2_ohm), .help = "the second resistor"},
    {CAPACITOR_FIELD(hold_filter_t, c2_f), .help = "the capacitor at the output"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const hold_filter_t *filter = settings;
    double first_s = filter->r1_ohm * filter->c1_f;
    double second_s = filter->r2_ohm * filter->c2_f;
    double mean_s = sqrt(first_s * second_s);
    double q = mean_s / (first_s + second_s + filter->r1_ohm * filter->c2_f);
    ((hold_t *)state)->ladder =
        section_at_rest(RESPONSE_LOW_PASS, 1 / (TWO_PI * mean_s), q, initial->levels[filter->in]);
}

static void share_charge(const hold_filter_t *filter, section_t *ladder, double dt_s)
{
    double sharing_s = filter->r2_ohm * filter->c1_f * filter->c2_f / (filter->c1_f + filter->c2_f);
    double slope_left = ladder->slope * exp(-dt_s / sharing_s);
    ladder->low_pass += (ladder->slope - slope_left) * ladder->corner_rad_s * sharing_s;
    ladder->slope = fabs(slope_left) < NEGLIGIBLE ? 0 : slope_left;
}

static double track_or_hold(const void *settings, void *state, const step_t *step)
{
    const hold_filter_t *filter = settings;
    hold_t *hold = state;
    if (!hold->is_tracking && step->dt_s > 0) {
        share_charge(filter, &hold->ladder, step->dt_s);
    }
    double tracked_s = hold->is_tracking ? step->dt_s : 0;
    hold->is_tracking = reads_on(step->levels[filter->track]);
    return section_step(&hold->ladder, step->levels[filter->in], tracked_s);
}

const block_type_t hold_filter_block = {
    .name = "hold_filter",
    .help = "an analog switch and a two-pole RC filter, which holds while the switch is open",
    .fields = fields,
    .settings_size = sizeof(hold_filter_t),
    .state_size = sizeof(hold_t),
    .start = start,
    .step = track_or_hold,
};
