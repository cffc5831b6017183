// A sensor of 10 mV/K, such as an LM335, in a housing that exchanges heat with the skin and the air
// and that its own current warms. Left out: its error, and any cooling of the skin under it.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"

#define ZERO_CELSIUS_K 273.15

typedef struct {
    signal_id_t skin_c, air_c;
    signal_id_t contact;
    signal_id_t supply;
    double contact_lag_s, air_lag_s;
    double self_heating_k;
    double v_per_k;
} temperature_sensor_t;

typedef struct {
    double temperature_c;
} housing_t;

static const field_t fields[] = {
    {FIELD(temperature_sensor_t, skin_c, SOURCE), .unit = "degC", .required = true,
     .help = "what it touches"},
    {FIELD(temperature_sensor_t, air_c, SOURCE), .unit = "degC", .fallback = 20,
     .help = "what it follows out of contact"},
    {FIELD(temperature_sensor_t, contact, SOURCE), .fallback = 1,
     .help = "the share of its face that is on the skin"},
    {FIELD(temperature_sensor_t, supply, SOURCE), .fallback = 1,
     .help = "scales its own heat; 1 is on"},
    {FIELD(temperature_sensor_t, contact_lag_s, NUMBER), LAG_LIMITS, .required = true,
     .help = "the time constant on the skin"},
    {FIELD(temperature_sensor_t, air_lag_s, NUMBER), LAG_LIMITS, .required = true,
     .help = "the time constant in air"},
    {FIELD(temperature_sensor_t, self_heating_k, NUMBER), .unit = "K", .max = 10,
     .help = "how far its current warms it on the skin; in air, more by the ratio of the lags"},
    {FIELD(temperature_sensor_t, v_per_k, NUMBER), .unit = "V/K", .max = 1, .fallback = 0.01,
     .help = "the output for each kelvin above absolute zero"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(housing_t, temperature_c, LEVEL), .unit = "degC", .help = "its own temperature"},
    {0},
};

typedef struct {
    double temperature_c;
    double lag_s;
} balance_t;

// Where the heat flows would cancel.
static balance_t balance_of(const temperature_sensor_t *sensor, const double *levels)
{
    double contact = clamp(levels[sensor->contact], 0, 1);
    double skin_per_s = contact / sensor->contact_lag_s;
    double air_per_s = (1 - contact) / sensor->air_lag_s;
    double heating_k_per_s =
        clamp(levels[sensor->supply], 0, 1) * sensor->self_heating_k / sensor->contact_lag_s;
    double lag_s = 1 / (skin_per_s + air_per_s);
    return (balance_t){lag_s * (skin_per_s * levels[sensor->skin_c] +
                                air_per_s * levels[sensor->air_c] + heating_k_per_s),
                       lag_s};
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    ((housing_t *)state)->temperature_c = balance_of(settings, initial->levels).temperature_c;
}

static double sense(const void *settings, void *state, const step_t *step)
{
    const temperature_sensor_t *sensor = settings;
    housing_t *housing = state;
    balance_t balance = balance_of(sensor, step->levels);
    housing->temperature_c =
        approach(housing->temperature_c, balance.temperature_c, balance.lag_s, step->dt_s);
    return (housing->temperature_c + ZERO_CELSIUS_K) * sensor->v_per_k;
}

const block_type_t temperature_sensor_block = {
    .name = "temperature_sensor",
    .help = "a sensor of skin temperature, with its lag and its own heat",
    .fields = fields,
    .unit = "V",
    .more_outputs = more_outputs,
    .settings_size = sizeof(temperature_sensor_t),
    .state_size = sizeof(housing_t),
    .start = start,
    .step = sense,
    .is_idle = idle_when_steady,
};
