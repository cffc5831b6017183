// A resistor and a capacitor, fed by an ideal source and not loaded.
#include "models/analog/components.h"
#include "models/block.h"
#include "models/random.h"
#include "models/section.h"

typedef struct {
    signal_id_t in;
    int response;
    double r_ohm;
    double c_f;
    double r_tolerance_pct;
    double c_tolerance_pct;
} rc_t;

static const field_t fields[] = {
    {FIELD(rc_t, in, SOURCE), .required = true, .help = "the input"},
    {FIELD(rc_t, response, CHOICE), .required = true, .choices = low_or_high_pass,
     .help = "what passes"},
    {RESISTOR_FIELD(rc_t, r_ohm), .help = "the resistor"},
    {CAPACITOR_FIELD(rc_t, c_f), .help = "the capacitor"},
    {TOLERANCE_FIELD(rc_t, r_tolerance_pct)},
    {TOLERANCE_FIELD(rc_t, c_tolerance_pct)},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const rc_t *rc = settings;
    double r_ohm = random_component(initial->seed, 0, rc->r_ohm, rc->r_tolerance_pct);
    double c_f = random_component(initial->seed, 1, rc->c_f, rc->c_tolerance_pct);
    *(section_t *)state = section_at_rest((response_t)rc->response, 1 / (TWO_PI * r_ohm * c_f),
                                          FIRST_ORDER, initial->levels[rc->in]);
}

static double filter(const void *settings, void *state, const step_t *step)
{
    const rc_t *rc = settings;
    return section_step(state, step->levels[rc->in], step->dt_s);
}

const block_type_t rc_block = {
    .name = "rc",
    .help = "a first-order RC filter, from its component values",
    .fields = fields,
    .settings_size = sizeof(rc_t),
    .state_size = sizeof(section_t),
    .start = start,
    .step = filter,
};
