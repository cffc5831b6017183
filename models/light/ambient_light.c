// The light around a sensor: a mean level that flickers, and that passing shadows dim at random.
// Left out: its spectrum. A lux of sunlight brings far more infrared than a lux from an LED lamp.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/spline.h"

// Assumption: how sharply slow noise is squashed into "sun" and "shade", each for half of the time.
#define SHADOW_SHARPNESS 3

typedef struct {
    signal_id_t lux;
    signal_id_t flicker;
    signal_id_t shadow_depth;
    double shadow_hz;
} ambient_light_t;

static const field_t fields[] = {
    {FIELD(ambient_light_t, lux, SOURCE), .unit = "lx", .max = 200000, .required = true,
     .help = "the mean level outside the shadows"},
    {FIELD(ambient_light_t, flicker, SOURCE), .needs = "lux",
     .help = "the share by which the light is above that"},
    {FIELD(ambient_light_t, shadow_depth, SOURCE), .wakes = true, .needs = "lux", SHARE_LIMITS,
     .help = "the share of the light that a shadow takes"},
    {FIELD(ambient_light_t, shadow_hz, NUMBER), .needs = "shadow_depth", .unit = "Hz", .min = 0.001,
     .max = 20, .fallback = 0.3, .help = "the band in which shadows come and go"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const ambient_light_t *light = settings;
    *(spline_t *)state = spline_of(initial->seed, light->shadow_hz);
}

static double illuminate(const void *settings, void *state, const step_t *step)
{
    const ambient_light_t *light = settings;
    double lux = step->levels[light->lux] * (1 + step->levels[light->flicker]);
    double depth = step->levels[light->shadow_depth];
    if (depth > 0) {
        lux *= 1 - depth * (1 + tanh(SHADOW_SHARPNESS * spline_at(state, step->now_ns))) / 2;
    }
    return lux > 0 ? lux : 0;
}

const block_type_t ambient_light_block = {
    .name = "ambient_light",
    .help = "daylight or lamplight, with flicker and passing shadows",
    .fields = fields,
    .unit = "lx",
    .settings_size = sizeof(ambient_light_t),
    .state_size = sizeof(spline_t),
    .start = start,
    .step = illuminate,
};
