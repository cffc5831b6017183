// A synchronous demodulator, the heart of a lock-in amplifier:
//
//     in -- coupling capacitor -- amplifier -- switch: times +1 or -1 -- RC low-pass -- output
//
// The stages are one block because the coupled signal droops along a curve, which a separate
// low-pass would take for a straight line. Together they are solved exactly between two edges.
// Left out: the amplifier's bandwidth and offset, and the switch's delay and charge injection.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/section.h"
#include "models/spline.h"

// White noise is as white after the switch as before it, so it joins there, in a band of this many
// times the corner. It then needs no steps at the reference's frequency.
#define NOISE_BAND 15

// A step in which the amplifier meets a rail is halved this often to find the instant.
#define HALVINGS 12

// The solution divides by the difference of the two corners, so they are kept this far apart.
#define CLOSEST_CORNERS 1e-6

typedef struct {
    signal_id_t in;
    signal_id_t reference;
    double coupling_hz;
    double gain;
    double swing_v;
    signal_id_t supply;
    double corner_hz;
    double noise_v_per_root_hz;
} demodulator_t;

typedef struct {
    double coupling_rad_s, corner_rad_s;
    double noise_rms_v;
    spline_t noise;

    double input_v;
    double sign;
    double amplified_v; // as it would be without rails
    double output_v;
} detector_t;

static const field_t fields[] = {
    {FIELD(demodulator_t, in, SOURCE), .required = true, .unit = "V", .help = "the input"},
    {FIELD(demodulator_t, reference, SOURCE), .max = 1, .is_on_off = true, .required = true,
     .help = "on passes the signal, and off inverts it"},
    {FIELD(demodulator_t, coupling_hz, NUMBER), .unit = "Hz", .max = 1e6,
     .help = "the corner of the AC coupling; 0 has none"},
    {FIELD(demodulator_t, gain, NUMBER), .min = -1e9, .max = 1e9, .fallback = 1,
     .help = "of the amplifier before the switch"},
    {FIELD(demodulator_t, swing_v, NUMBER), .unit = "V", .max = 1000, .fallback = 5,
     .help = "that amplifier clips at plus and minus this"},
    {SUPPLY_FIELD(demodulator_t)},
    {FIELD(demodulator_t, corner_hz, NUMBER), .unit = "Hz", .min = 0.001, .max = 1000,
     .required = true, .help = "the corner of the low-pass"},
    {FIELD(demodulator_t, noise_v_per_root_hz, NUMBER), .unit = "V/sqrt(Hz)", .max = 1,
     .help = "white noise at the input"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const demodulator_t *stage = settings;
    bool are_close = fabs(stage->coupling_hz / stage->corner_hz - 1) < CLOSEST_CORNERS;
    double coupling_hz = are_close ? stage->corner_hz * (1 + CLOSEST_CORNERS) : stage->coupling_hz;
    double noise_hz = NOISE_BAND * stage->corner_hz;
    *(detector_t *)state = (detector_t){
        .coupling_rad_s = TWO_PI * coupling_hz,
        .corner_rad_s = TWO_PI * stage->corner_hz,
        .noise_rms_v = stage->noise_v_per_root_hz * stage->gain * sqrt(noise_hz),
        .noise = spline_of(initial->seed, noise_hz),
        .input_v = initial->levels[stage->in],
        .amplified_v = coupling_hz > 0 ? 0 : stage->gain * initial->levels[stage->in],
    };
}

// What drives the detector for a time.
typedef struct {
    double dt_s;
    double rise_v; // of the input, in a straight line, times the gain
    double swing_v;
    double noise_v;
} stretch_t;

// The output of a first-order high-pass after an angle, whose `decay` is exp(-angle) - 1.
static double high_pass(double from_v, double rise_v, double angle_rad, double decay)
{
    return from_v * (1 + decay) + (angle_rad > 0 ? -rise_v * decay / angle_rad : rise_v);
}

static int rail_of(double level_v, double swing_v)
{
    return (level_v > swing_v) - (level_v < -swing_v);
}

static void advance(detector_t *detector, stretch_t stretch, int halvings)
{
    double coupling_rad = detector->coupling_rad_s * stretch.dt_s;
    double from_v = detector->amplified_v;
    double to_v = high_pass(from_v, stretch.rise_v, coupling_rad, expm1(-coupling_rad));
    int rail = rail_of(to_v, stretch.swing_v);
    bool meets_a_rail = rail != rail_of(from_v, stretch.swing_v);
    if (meets_a_rail && halvings > 0) {
        stretch.dt_s /= 2;
        stretch.rise_v /= 2;
        advance(detector, stretch, halvings - 1);
        advance(detector, stretch, halvings - 1);
        return;
    }

    double corner_rad = detector->corner_rad_s * stretch.dt_s;
    double decay = expm1(-corner_rad);
    double gained_v;
    if (rail != 0 || meets_a_rail) {
        gained_v = -decay * clamp(to_v, -stretch.swing_v, stretch.swing_v);
    } else {
        // By partial fractions, a high-pass and then a low-pass are a difference of high-passes.
        gained_v = (to_v - high_pass(from_v, stretch.rise_v, corner_rad, decay)) * corner_rad /
                   (corner_rad - coupling_rad);
    }
    double output_v = detector->output_v + decay * (detector->output_v - stretch.noise_v) +
                      detector->sign * gained_v;
    detector->output_v = fabs(output_v) < NEGLIGIBLE ? 0 : output_v;
    detector->amplified_v = fabs(to_v) < NEGLIGIBLE ? 0 : to_v;
}

static double detect(const void *settings, void *state, const step_t *step)
{
    const demodulator_t *stage = settings;
    detector_t *detector = state;
    double input_v = step->levels[stage->in];
    double rise_v = stage->gain * (input_v - detector->input_v);
    if (step->dt_s > 0) {
        double supply = clamp(step->levels[stage->supply], 0, 1);
        double rms_v = detector->noise_rms_v * supply;
        double noise_v = rms_v == 0 ? 0 : rms_v * spline_at(&detector->noise, step->now_ns);
        advance(detector, (stretch_t){step->dt_s, rise_v, stage->swing_v * supply, noise_v},
                HALVINGS);
    } else {
        detector->amplified_v += rise_v;
    }
    detector->input_v = input_v;
    detector->sign = reads_on(step->levels[stage->reference]) ? 1 : -1;
    return detector->output_v;
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings;
    const detector_t *detector = state;
    return detector->noise_rms_v == 0 ? NEVER_NS : step->now_ns + detector->noise.knot_spacing_ns;
}

const block_type_t demodulator_block = {
    .name = "demodulator",
    .help = "a lock-in: AC coupling, an amplifier, a switch that inverts, and a low-pass from 0 V",
    .fields = fields,
    .unit = "V",
    .settings_size = sizeof(demodulator_t),
    .state_size = sizeof(detector_t),
    .start = start,
    .step = detect,
    .deadline_ns = deadline_ns,
};
