// Band-limited Gaussian noise, which does not depend on how the run is stepped.
#include "models/block.h"
#include "models/spline.h"

typedef struct {
    signal_id_t rms;
    double bandwidth_hz;
} noise_t;

static const field_t fields[] = {
    {FIELD(noise_t, rms, SOURCE), .wakes = true, .required = true, .min = 0, .max = 1e9,
     .help = "the standard deviation"},
    {FIELD(noise_t, bandwidth_hz, NUMBER), .needs = "rms", .unit = "Hz", .min = 0.001, .max = 1e5,
     .fallback = 200, .help = "the density well below this is rms / sqrt(bandwidth_hz)"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const noise_t *noise = settings;
    *(spline_t *)state = spline_of(initial->seed, noise->bandwidth_hz);
}

static double sample(const void *settings, void *state, const step_t *step)
{
    const noise_t *noise = settings;
    double rms = step->levels[noise->rms];
    return rms == 0 ? 0 : rms * spline_at(state, step->now_ns);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    const noise_t *noise = settings;
    const spline_t *spline = state;
    return step->levels[noise->rms] == 0 ? NEVER_NS : step->now_ns + spline->knot_spacing_ns;
}

const block_type_t noise_block = {
    .name = "noise",
    .help = "band-limited Gaussian noise; with a narrow band, slow wandering motion",
    .fields = fields,
    .settings_size = sizeof(noise_t),
    .state_size = sizeof(spline_t),
    .start = start,
    .step = sample,
    .deadline_ns = deadline_ns,
};
