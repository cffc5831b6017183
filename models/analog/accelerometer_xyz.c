// A ratiometric accelerometer with three analog outputs, each behind 32 kOhm and a capacitor. The
// defaults are the ADXL330's. Left out: cross-axis pickup, non-linearity, drift with temperature,
// the tolerance of the resistors, and the millisecond that it takes to wake.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/random.h"
#include "models/section.h"
#include "models/spline.h"

#define AXIS_COUNT 3
#define OUTPUT_OHM 32e3
#define RATED_SUPPLY_V 3.0
#define LOWEST_SUPPLY_V 1.8
#define WIDEST_BAND_HZ 1600.0 // of the sensing element

typedef struct {
    signal_id_t x, y, z;
    signal_id_t supply_v;
    double c_f;
    double sensitivity_v_per_g;
    double sensitivity_tolerance_pct, zero_tolerance_pct;
    double range_g;
    double xy_noise_g, z_noise_g;
    signal_id_t pickup_v;
} accelerometer_xyz_t;

// The zero and the sensitivity are shares of the supply.
typedef struct {
    double zero, per_g;
    double noise_v;
    section_t filter;
    spline_t noise;
} axis_t;

typedef struct {
    double x_v, y_v, z_v;
    axis_t axes[AXIS_COUNT];
} sensor_t;

static const field_t fields[] = {
    {FIELD(accelerometer_xyz_t, x, SOURCE), .required = true, .unit = "g",
     .help = "the acceleration along x"},
    {FIELD(accelerometer_xyz_t, y, SOURCE), .required = true, .unit = "g", .help = "along y"},
    {FIELD(accelerometer_xyz_t, z, SOURCE), .required = true, .unit = "g", .help = "along z"},
    {FIELD(accelerometer_xyz_t, supply_v, SOURCE), .required = true, .unit = "V", .max = 6,
     .help = "may be a pin; below 1.8 V the outputs fall to 0 V"},
    {CAPACITOR_FIELD(accelerometer_xyz_t, c_f), .help = "the capacitor on each output"},
    {FIELD(accelerometer_xyz_t, sensitivity_v_per_g, NUMBER), .unit = "V/g", .min = 1e-4, .max = 10,
     .fallback = 0.3, .help = "on a supply of 3 V"},
    {FIELD(accelerometer_xyz_t, sensitivity_tolerance_pct, NUMBER), .unit = "%", .max = 50,
     .fallback = 10, .help = "each axis draws its sensitivity from the seed, evenly within this"},
    {FIELD(accelerometer_xyz_t, zero_tolerance_pct, NUMBER), .unit = "%", .max = 50, .fallback = 20,
     .help = "likewise its output at 0 g, around half the supply"},
    {FIELD(accelerometer_xyz_t, range_g, NUMBER), .unit = "g", .min = 0.1, .max = 1000,
     .fallback = 3.6, .help = "it saturates here, in either direction"},
    {FIELD(accelerometer_xyz_t, xy_noise_g, NUMBER), .unit = "g", .max = 1, .fallback = 280e-6,
     .help = "the rms noise of x and y in a band of 1 Hz, on a supply of 3 V"},
    {FIELD(accelerometer_xyz_t, z_noise_g, NUMBER), .unit = "g", .max = 1, .fallback = 350e-6,
     .help = "that of z"},
    {FIELD(accelerometer_xyz_t, pickup_v, SOURCE), .unit = "V", .max = 100,
     .help = "the rms of further noise on each output, in the same band"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(sensor_t, x_v, LEVEL), .unit = "V", .help = "the output for x, as the block itself is"},
    {OUTPUT(sensor_t, y_v, LEVEL), .unit = "V", .help = "the output for y"},
    {OUTPUT(sensor_t, z_v, LEVEL), .unit = "V", .help = "the output for z"},
    {0},
};

static bool is_powered(const accelerometer_xyz_t *part, const double *levels)
{
    return levels[part->supply_v] >= LOWEST_SUPPLY_V;
}

static double unfiltered_v(const accelerometer_xyz_t *part, const axis_t *axis, signal_id_t in,
                           const double *levels)
{
    double share = axis->zero + axis->per_g * clamp(levels[in], -part->range_g, part->range_g);
    return is_powered(part, levels) ? levels[part->supply_v] * clamp(share, 0, 1) : 0;
}

static axis_t axis_at_rest(const accelerometer_xyz_t *part, signal_id_t in, double noise_g,
                           const double *levels, uint64_t seed)
{
    double corner_hz = fmin(1 / (TWO_PI * OUTPUT_OHM * part->c_f), WIDEST_BAND_HZ);
    double noise_band_hz = TWO_PI / 4 * corner_hz;
    axis_t axis = {
        .zero = random_component(seed, 0, 0.5, part->zero_tolerance_pct),
        .per_g = random_component(seed, 1, part->sensitivity_v_per_g / RATED_SUPPLY_V,
                                  part->sensitivity_tolerance_pct),
        .noise_v = noise_g * part->sensitivity_v_per_g * sqrt(noise_band_hz),
        .noise = spline_of(random_stream(seed, "noise"), noise_band_hz),
    };
    axis.filter = section_at_rest(RESPONSE_LOW_PASS, corner_hz, FIRST_ORDER,
                                  unfiltered_v(part, &axis, in, levels));
    return axis;
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    const accelerometer_xyz_t *part = settings;
    axis_t *axes = ((sensor_t *)state)->axes;
    axes[0] = axis_at_rest(part, part->x, part->xy_noise_g, initial->levels,
                           random_stream(initial->seed, "x"));
    axes[1] = axis_at_rest(part, part->y, part->xy_noise_g, initial->levels,
                           random_stream(initial->seed, "y"));
    axes[2] = axis_at_rest(part, part->z, part->z_noise_g, initial->levels,
                           random_stream(initial->seed, "z"));
}

static double output_v(const accelerometer_xyz_t *part, axis_t *axis, signal_id_t in,
                       const step_t *step)
{
    const double *levels = step->levels;
    double level_v = section_step(&axis->filter, unfiltered_v(part, axis, in, levels), step->dt_s);
    if (!is_powered(part, levels)) {
        return level_v;
    }
    double pickup_v = levels[part->pickup_v];
    double rms_v = sqrt(axis->noise_v * axis->noise_v + pickup_v * pickup_v);
    return clamp(level_v + rms_v * spline_at(&axis->noise, step->now_ns), 0,
                 levels[part->supply_v]);
}

static double sense(const void *settings, void *state, const step_t *step)
{
    const accelerometer_xyz_t *part = settings;
    sensor_t *sensor = state;
    sensor->x_v = output_v(part, &sensor->axes[0], part->x, step);
    sensor->y_v = output_v(part, &sensor->axes[1], part->y, step);
    sensor->z_v = output_v(part, &sensor->axes[2], part->z, step);
    return sensor->x_v;
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings;
    const sensor_t *sensor = state;
    return step->now_ns + sensor->axes[0].noise.knot_spacing_ns;
}

const block_type_t accelerometer_xyz_block = {
    .name = "accelerometer_xyz",
    .help = "a ratiometric accelerometer with three analog outputs, after the ADXL330",
    .fields = fields,
    .unit = "V",
    .more_outputs = more_outputs,
    .settings_size = sizeof(accelerometer_xyz_t),
    .state_size = sizeof(sensor_t),
    .start = start,
    .step = sense,
    .deadline_ns = deadline_ns,
};
