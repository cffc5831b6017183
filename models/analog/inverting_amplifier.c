// An ideal inverting amplifier with a capacitor across its feedback resistor:
//     output = reference + low_pass((reference - in) feedback_ohm / input_ohm).
// The capacitor stops charging at the rails, so the output leaves them as soon as the input allows.
// Left out: offset, noise, and the shift of the inverting input during saturation.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/section.h"

typedef struct {
    signal_id_t in;
    signal_id_t reference;
    signal_id_t reference_ripple;
    double input_ohm;
    double feedback_ohm;
    double feedback_f;
    double min_v, max_v;
} inverting_amplifier_t;

static const field_t fields[] = {
    {FIELD(inverting_amplifier_t, in, SOURCE), .required = true, .unit = "V", .help = "the input"},
    {FIELD(inverting_amplifier_t, reference, SOURCE), .unit = "V",
     .help = "the voltage at the non-inverting input"},
    {FIELD(inverting_amplifier_t, reference_ripple, SOURCE), .unit = "V",
     .help = "a part of it far above the corner, which passes with a gain of 1"},
    {RESISTOR_FIELD(inverting_amplifier_t, input_ohm), .help = "the input resistor"},
    {RESISTOR_FIELD(inverting_amplifier_t, feedback_ohm), .help = "the feedback resistor"},
    {CAPACITOR_FIELD(inverting_amplifier_t, feedback_f), .help = "the capacitor across it"},
    RAIL_FIELDS(inverting_amplifier_t),
    {0},
};

// The voltage across the feedback once it has settled.
static double target_v(const inverting_amplifier_t *amplifier, const double *levels)
{
    return (levels[amplifier->reference] - levels[amplifier->in]) * amplifier->feedback_ohm /
           amplifier->input_ohm;
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    const inverting_amplifier_t *amplifier = settings;
    double corner_hz = 1 / (TWO_PI * amplifier->feedback_ohm * amplifier->feedback_f);
    *(section_t *)state = section_at_rest(RESPONSE_LOW_PASS, corner_hz, FIRST_ORDER,
                                          target_v(amplifier, initial->levels));
}

static double amplify(const void *settings, void *state, const step_t *step)
{
    const inverting_amplifier_t *amplifier = settings;
    double reference_v = step->levels[amplifier->reference];
    double feedback_v = section_step(state, target_v(amplifier, step->levels), step->dt_s);
    section_saturate(state, amplifier->min_v - reference_v, amplifier->max_v - reference_v);
    return clamp(reference_v + step->levels[amplifier->reference_ripple] + feedback_v,
                 amplifier->min_v, amplifier->max_v);
}

const block_type_t inverting_amplifier_block = {
    .name = "inverting_amplifier",
    .help = "an inverting low-pass amplifier around a reference, up to its rails",
    .fields = fields,
    .unit = "V",
    .settings_size = sizeof(inverting_amplifier_t),
    .state_size = sizeof(section_t),
    .start = start,
    .step = amplify,
};
