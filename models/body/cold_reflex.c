// The skin's vessels narrow as the air cools. The thresholds and the lag are assumptions.
// Left out: wind, wet skin, and the waves of rewarming that long cold brings.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"

typedef struct {
    signal_id_t air_c;
    double onset_c, full_c;
    double lag_s;
} cold_reflex_t;

static const field_t fields[] = {
    {FIELD(cold_reflex_t, air_c, SOURCE), TEMPERATURE_LIMITS, .required = true,
     .help = "the temperature of the air"},
    {FIELD(cold_reflex_t, onset_c, NUMBER), TEMPERATURE_LIMITS, .fallback = 15,
     .help = "the vessels narrow below this"},
    {FIELD(cold_reflex_t, full_c, NUMBER), TEMPERATURE_LIMITS, .fallback = -5, .below = "onset_c",
     .help = "and are at their narrowest below this"},
    {FIELD(cold_reflex_t, lag_s, NUMBER), LAG_LIMITS, .fallback = 60, .help = "the time constant"},
    {0},
};

static double urge(const cold_reflex_t *reflex, const double *levels)
{
    return share_between(-levels[reflex->air_c], -reflex->onset_c, -reflex->full_c);
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    *(double *)state = urge(settings, initial->levels);
}

static double constrict(const void *settings, void *state, const step_t *step)
{
    const cold_reflex_t *reflex = settings;
    double *constriction = state;
    *constriction = approach(*constriction, urge(reflex, step->levels), reflex->lag_s, step->dt_s);
    return *constriction;
}

const block_type_t cold_reflex_block = {
    .name = "cold_reflex",
    .help = "how far cold air has narrowed the skin's vessels, from 0 to 1",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(cold_reflex_t),
    .state_size = sizeof(double),
    .start = start,
    .step = constrict,
    .is_idle = idle_when_steady,
};
