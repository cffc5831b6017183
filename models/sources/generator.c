// A test-signal generator. Its phase is the integral of its frequency, so a profile on the
// frequency gives a chirp without steps.
#include "models/block.h"

enum {
    SINE,
    SQUARE,
    TRIANGLE,
    SAWTOOTH
};
static const char *const shapes[] = {"sine", "square", "triangle", "sawtooth", NULL};

// Straight lines between this many points lose 0.13 % of a sine's amplitude.
#define STEPS_PER_CYCLE 50

typedef struct {
    int shape;
    signal_id_t frequency_hz;
    signal_id_t amplitude;
    signal_id_t offset;
    double duty_pct;
    double phase_deg;
} generator_t;

typedef struct {
    double phase; // in cycles, from 0 to below 1
    double frequency_hz;
} oscillator_t;

static const field_t fields[] = {
    {FIELD(generator_t, shape, CHOICE), .needs = "amplitude", .choices = shapes,
     .help = "a square starts high; the others start by rising through the offset"},
    {FIELD(generator_t, frequency_hz, SOURCE), .needs = "amplitude", .required = true, .unit = "Hz",
     .min = 0, .max = 1e5, .help = "a profile makes a chirp"},
    {FIELD(generator_t, amplitude, SOURCE), .wakes = true, .min = 0, .max = 1e9, .fallback = 1,
     .help = "half the swing from peak to peak"},
    {FIELD(generator_t, offset, SOURCE), .help = "the middle of the swing"},
    {FIELD(generator_t, duty_pct, NUMBER), .needs = "amplitude", .unit = "%", .min = 0.01,
     .max = 99.99, .fallback = 50, .help = "the share of a cycle for which a square is high"},
    {FIELD(generator_t, phase_deg, NUMBER), .needs = "amplitude", .unit = "deg", .min = 0,
     .max = 360, .help = "the phase at time zero"},
    {0},
};

static double fraction(double cycles)
{
    return cycles - floor(cycles);
}

static double waveform(const generator_t *generator, double phase)
{
    switch (generator->shape) {
    case SQUARE:
        return phase < generator->duty_pct / 100 ? 1 : -1;
    case TRIANGLE:
        return 1 - 4 * fabs(fraction(phase + 0.25) - 0.5);
    case SAWTOOTH:
        return phase < 0.5 ? 2 * phase : 2 * phase - 2;
    default:
        return sin(TWO_PI * phase);
    }
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)initial;
    const generator_t *generator = settings;
    *(oscillator_t *)state = (oscillator_t){.phase = generator->phase_deg / 360};
}

static double generate(const void *settings, void *state, const step_t *step)
{
    const generator_t *generator = settings;
    oscillator_t *oscillator = state;
    double frequency_hz = step->levels[generator->frequency_hz];
    double cycles = (oscillator->frequency_hz + frequency_hz) / 2 * step->dt_s;
    oscillator->phase = fraction(oscillator->phase + cycles);
    oscillator->frequency_hz = frequency_hz;

    double amplitude = step->levels[generator->amplitude];
    double swing = amplitude > 0 ? amplitude * waveform(generator, oscillator->phase) : 0;
    return step->levels[generator->offset] + swing;
}

static double cycles_to_next_step(const generator_t *generator, double phase)
{
    double duty = generator->duty_pct / 100;
    switch (generator->shape) {
    case SQUARE:
        return (phase < duty ? duty : 1) - phase;
    case SAWTOOTH:
        return fmin((phase < 0.5 ? 0.5 : 1.5) - phase, 1.0 / STEPS_PER_CYCLE);
    default:
        return 1.0 / STEPS_PER_CYCLE;
    }
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    const generator_t *generator = settings;
    const oscillator_t *oscillator = state;
    double wait_s = cycles_to_next_step(generator, oscillator->phase) / oscillator->frequency_hz;
    if (step->levels[generator->amplitude] == 0 || !(wait_s < MAX_TIME_S)) {
        return NEVER_NS;
    }
    // Stops just short of a jump, and then crosses it a nanosecond at a time.
    int64_t wait_ns = ns_from_s(wait_s) - 1;
    return step->now_ns + (wait_ns > 0 ? wait_ns : 1);
}

const block_type_t generator_block = {
    .name = "generator",
    .help = "a test signal, or mains hum",
    .fields = fields,
    .unit = "V",
    .settings_size = sizeof(generator_t),
    .state_size = sizeof(oscillator_t),
    .start = start,
    .step = generate,
    .deadline_ns = deadline_ns,
};
