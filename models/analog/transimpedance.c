// An ideal amplifier that turns a current into a voltage, with a capacitor across its feedback
// resistor. Left out: the noise of both, the peaking that the diode's capacitance causes, and the
// time to recover from saturation.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/section.h"

// The stage is usually much faster than a step, so after a jump it asks for steps that end at these
// multiples of its time constant. Straight lines through them lag by 1.13 of it instead of 1.
static const double settling_steps[] = {0.75, 1.75, 3.3, 6.8};

// A jump is a change of at least this, in a nanosecond at most.
#define SMALLEST_JUMP_V 1e-4
#define LONGEST_JUMP_S 1.5e-9

typedef struct {
    signal_id_t in;
    double r_ohm;
    double c_f;
    signal_id_t bias_v;
    double min_v, max_v;
} transimpedance_t;

typedef struct {
    section_t feedback; // the voltage across it
    int64_t settling_ns[COUNT_OF(settling_steps)];
} stage_t;

static const field_t fields[] = {
    {FIELD(transimpedance_t, in, SOURCE), .required = true, .unit = "A",
     .help = "the current, which raises the output"},
    {RESISTOR_FIELD(transimpedance_t, r_ohm), .help = "the feedback resistor"},
    {FIELD(transimpedance_t, c_f, NUMBER), .unit = "F", .min = 1e-13, .max = 1, .fallback = NAN,
     .help = "the capacitor across it; without one the stage follows at once, and needs no steps"},
    {FIELD(transimpedance_t, bias_v, SOURCE), .unit = "V", .help = "the output without current"},
    RAIL_FIELDS(transimpedance_t),
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const transimpedance_t *amplifier = settings;
    double corner_hz = 1 / (TWO_PI * amplifier->r_ohm * amplifier->c_f);
    ((stage_t *)state)->feedback =
        section_at_rest(RESPONSE_LOW_PASS, corner_hz, FIRST_ORDER,
                        initial->levels[amplifier->in] * amplifier->r_ohm);
}

static void plan_settling(stage_t *stage, int64_t now_ns)
{
    for (size_t i = 0; i < COUNT_OF(settling_steps); i++) {
        stage->settling_ns[i] =
            now_ns + ns_from_s(settling_steps[i] / stage->feedback.corner_rad_s);
    }
}

static double amplify(const void *settings, void *state, const step_t *step)
{
    const transimpedance_t *amplifier = settings;
    stage_t *stage = state;
    double bias_v = step->levels[amplifier->bias_v];
    double target_v = step->levels[amplifier->in] * amplifier->r_ohm;
    if (isnan(amplifier->c_f)) {
        return clamp(bias_v + target_v, amplifier->min_v, amplifier->max_v);
    }
    if (step->dt_s < LONGEST_JUMP_S && fabs(target_v - stage->feedback.input) > SMALLEST_JUMP_V) {
        plan_settling(stage, step->now_ns);
    }
    section_step(&stage->feedback, target_v, step->dt_s);
    return bias_v +
           section_saturate(&stage->feedback, amplifier->min_v - bias_v, amplifier->max_v - bias_v);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings;
    const stage_t *stage = state;
    for (size_t i = 0; i < COUNT_OF(settling_steps); i++) {
        if (stage->settling_ns[i] > step->now_ns) {
            return stage->settling_ns[i];
        }
    }
    return NEVER_NS;
}

const block_type_t transimpedance_block = {
    .name = "transimpedance",
    .help = "turns a photodiode's current into a voltage, up to its rails",
    .fields = fields,
    .unit = "V",
    .settings_size = sizeof(transimpedance_t),
    .state_size = sizeof(stage_t),
    .start = start,
    .step = amplify,
    .deadline_ns = deadline_ns,
};
