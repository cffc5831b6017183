// A photodiode into a virtual earth, with the shot noise of its whole current: a density of
// sqrt(2 q I), by Schottky's formula. Left out: the noise above `bandwidth_hz`, which would need
// short steps; capacitance; and the change of responsivity with wavelength.
#include "models/block.h"
#include "models/spline.h"

#define ELEMENTARY_CHARGE_C 1.602176634e-19 // exact in the SI

typedef struct {
    source_list_t in;
    double responsivity_a_per_w;
    signal_id_t ambient_lux;
    double ambient_a_per_lux;
    double dark_a;
    double bandwidth_hz;
} photodiode_t;

static const field_t fields[] = {
    {FIELD(photodiode_t, in, SOURCES), .required = true, .unit = "W",
     .help = "the light from each LED"},
    {FIELD(photodiode_t, responsivity_a_per_w, NUMBER), .unit = "A/W", .max = 1000, .fallback = 0.5,
     .help = "the current for that light"},
    {FIELD(photodiode_t, ambient_lux, SOURCE), .unit = "lx", .help = "the light around the sensor"},
    {FIELD(photodiode_t, ambient_a_per_lux, NUMBER), .unit = "A/lx", .max = 1e-3, .fallback = 1e-9,
     .help = "the current for what leaks in of that"},
    {FIELD(photodiode_t, dark_a, NUMBER), .unit = "A", .max = 1e-3,
     .help = "the current without light"},
    {FIELD(photodiode_t, bandwidth_hz, NUMBER), .unit = "Hz", .min = 1, .max = 1e5, .fallback = 400,
     .help = "the band of the shot noise"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const photodiode_t *diode = settings;
    *(spline_t *)state = spline_of(initial->seed, diode->bandwidth_hz);
}

static double detect(const void *settings, void *state, const step_t *step)
{
    const photodiode_t *diode = settings;
    double current_a = diode->dark_a + step->levels[diode->ambient_lux] * diode->ambient_a_per_lux;
    for (size_t i = 0; i < diode->in.count; i++) {
        current_a += step->levels[diode->in.signals[i]] * diode->responsivity_a_per_w;
    }
    if (current_a <= 0) {
        return 0;
    }
    double noise_rms_a = sqrt(2 * ELEMENTARY_CHARGE_C * current_a * diode->bandwidth_hz);
    return current_a + noise_rms_a * spline_at(state, step->now_ns);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings;
    return step->now_ns + ((const spline_t *)state)->knot_spacing_ns;
}

const block_type_t photodiode_block = {
    .name = "photodiode",
    .help = "turns light into current, with shot noise",
    .fields = fields,
    .unit = "A",
    .settings_size = sizeof(photodiode_t),
    .state_size = sizeof(spline_t),
    .start = start,
    .step = detect,
    .deadline_ns = deadline_ns,
};
