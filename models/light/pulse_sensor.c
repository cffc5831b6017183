// A green LED beside a light sensor, under a fingertip, as in the common analog pulse sensors. The
// output is the light that is missing, in pulses of the reference finger: that of `human`.
//
// Every size is an assumption. Left out: the colour of the blood, which green light hardly sees,
// and the pressure of the finger.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"

#define REFERENCE_PERFUSION_PCT 2
#define REFERENCE_TISSUE_OD 1.25
#define REFERENCE_PIGMENT_OD 0.1

// Melanin's density at 565 nm over that at 660 nm, by the power law of `tissue`.
#define PIGMENT_SHARE 1.67

// Light is counted in what the reference finger returns. The sensor is linear up to the knee.
#define KNEE 1.2
#define CEILING 2.0

#define LANDING_S 0.05

typedef struct {
    signal_id_t pulse;
    signal_id_t perfusion_pct;
    signal_id_t venous_swing_pct;
    signal_id_t motion_pct;
    signal_id_t tissue_od;
    signal_id_t pigment_od;
    signal_id_t in_sensor;
    signal_id_t slip;
    signal_id_t ambient_lux;
    double led_lux;
    double ambient_through_skin;
} pulse_sensor_t;

typedef struct {
    double contact;
    double density, transmission; // over the reference finger's
} fingertip_t;

static const field_t fields[] = {
    {FIELD(pulse_sensor_t, pulse, SOURCE), .required = true,
     .help = "the arterial volume, which a normal beat raises by 1"},
    {FIELD(pulse_sensor_t, perfusion_pct, SOURCE), PERFUSION_LIMITS,
     .fallback = REFERENCE_PERFUSION_PCT, .help = "the light that a pulse of 1 takes"},
    {FIELD(pulse_sensor_t, venous_swing_pct, SOURCE), .unit = "%",
     .help = "the light that venous blood beyond that at rest takes"},
    {FIELD(pulse_sensor_t, motion_pct, SOURCE), .unit = "%",
     .help = "the light that is lost as the finger shifts"},
    {FIELD(pulse_sensor_t, tissue_od, SOURCE), DENSITY_LIMITS, .fallback = REFERENCE_TISSUE_OD,
     .help = "the optical density of bloodless tissue"},
    {FIELD(pulse_sensor_t, pigment_od, SOURCE), DENSITY_LIMITS, .fallback = REFERENCE_PIGMENT_OD,
     .help = "the optical density of melanin at 660 nm"},
    {FIELD(pulse_sensor_t, in_sensor, SOURCE), SHARE_LIMITS, .is_on_off = true, .fallback = 1,
     .help = "the finger is on the sensor"},
    {FIELD(pulse_sensor_t, slip, SOURCE), SHARE_LIMITS,
     .help = "the share of the sensor that it leaves bare"},
    {FIELD(pulse_sensor_t, ambient_lux, SOURCE), .unit = "lx", .help = "the light around"},
    {FIELD(pulse_sensor_t, led_lux, NUMBER), .unit = "lx", .min = 1, .max = 1e6, .fallback = 1000,
     .help = "on the bare sensor, this much equals what the reference finger returns"},
    {FIELD(pulse_sensor_t, ambient_through_skin, NUMBER), SHARE_LIMITS, .fallback = 0.05,
     .help = "the share of the ambient light that gets through that finger"},
    {0},
};

static double coverage(const pulse_sensor_t *sensor, const double *levels)
{
    return reads_on(levels[sensor->in_sensor]) ? 1 - levels[sensor->slip] : 0;
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    *(fingertip_t *)state = (fingertip_t){coverage(settings, initial->levels), .transmission = 1};
}

static double transmission(const pulse_sensor_t *sensor, fingertip_t *finger, const double *levels)
{
    double density = levels[sensor->tissue_od] - REFERENCE_TISSUE_OD +
                     (levels[sensor->pigment_od] - REFERENCE_PIGMENT_OD) * PIGMENT_SHARE;
    if (density != finger->density) {
        finger->density = density;
        finger->transmission = pow(10, -density);
    }
    return finger->transmission;
}

static double saturate(double light)
{
    return light < KNEE ? fmax(light, 0)
                        : KNEE + (CEILING - KNEE) * tanh((light - KNEE) / (CEILING - KNEE));
}

static double sense(const void *settings, void *state, const step_t *step)
{
    const pulse_sensor_t *sensor = settings;
    fingertip_t *finger = state;
    const double *levels = step->levels;
    finger->contact = approach(finger->contact, coverage(sensor, levels), LANDING_S, step->dt_s);
    double ambient = levels[sensor->ambient_lux] / sensor->led_lux;
    double through = finger->contact * transmission(sensor, finger, levels) *
                     (1 + ambient * sensor->ambient_through_skin);
    double steady = through + (1 - finger->contact) * ambient;
    double taken_pct = through * (levels[sensor->pulse] * levels[sensor->perfusion_pct] +
                                  levels[sensor->venous_swing_pct] + levels[sensor->motion_pct]);
    double light = steady - taken_pct / 100;
    // In this order, the reference finger gives its pulse with no rounding.
    return (taken_pct + 100 * (1 - steady + (light - saturate(light)))) / REFERENCE_PERFUSION_PCT;
}

const block_type_t pulse_sensor_block = {
    .name = "pulse_sensor",
    .help = "the optics of an analog finger sensor: the light that is missing, in normal pulses",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(pulse_sensor_t),
    .state_size = sizeof(fingertip_t),
    .start = start,
    .step = sense,
};
