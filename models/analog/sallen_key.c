// A unity-gain Sallen-Key section around an ideal amplifier.
//
//     low-pass                               high-pass
//     in -R1-+-R2-+--|>-+- out               in -C1-+-C2-+--|>-+- out
//            |    C2    |                           |    R2    |
//            |   gnd    |                           |   gnd    |
//            +----C1----+                           +----R1----+
#include "models/analog/components.h"
#include "models/block.h"
#include "models/random.h"
#include "models/section.h"

typedef struct {
    signal_id_t in;
    int response;
    double r1_ohm, r2_ohm;
    double c1_f, c2_f;
    double r_tolerance_pct;
    double c_tolerance_pct;
} sallen_key_t;

static const field_t fields[] = {
    {FIELD(sallen_key_t, in, SOURCE), .required = true, .help = "the input"},
    {FIELD(sallen_key_t, response, CHOICE), .required = true, .choices = low_or_high_pass,
     .help = "what passes"},
    {RESISTOR_FIELD(sallen_key_t, r1_ohm), .help = "low-pass: at the input; high-pass: feedback"},
    {RESISTOR_FIELD(sallen_key_t, r2_ohm), .help = "low-pass: in series; high-pass: to ground"},
    {CAPACITOR_FIELD(sallen_key_t, c1_f), .help = "low-pass: feedback; high-pass: at the input"},
    {CAPACITOR_FIELD(sallen_key_t, c2_f), .help = "low-pass: to ground; high-pass: in series"},
    {TOLERANCE_FIELD(sallen_key_t, r_tolerance_pct)},
    {TOLERANCE_FIELD(sallen_key_t, c_tolerance_pct)},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const sallen_key_t *circuit = settings;
    double r1_ohm = random_component(initial->seed, 0, circuit->r1_ohm, circuit->r_tolerance_pct);
    double r2_ohm = random_component(initial->seed, 1, circuit->r2_ohm, circuit->r_tolerance_pct);
    double c1_f = random_component(initial->seed, 2, circuit->c1_f, circuit->c_tolerance_pct);
    double c2_f = random_component(initial->seed, 3, circuit->c2_f, circuit->c_tolerance_pct);

    response_t response = (response_t)circuit->response;
    double natural_s = sqrt(r1_ohm * r2_ohm * c1_f * c2_f);
    double damping_s =
        response == RESPONSE_LOW_PASS ? c2_f * (r1_ohm + r2_ohm) : r1_ohm * (c1_f + c2_f);
    *(section_t *)state = section_at_rest(response, 1 / (TWO_PI * natural_s), natural_s / damping_s,
                                          initial->levels[circuit->in]);
}

static double filter(const void *settings, void *state, const step_t *step)
{
    const sallen_key_t *circuit = settings;
    return section_step(state, step->levels[circuit->in], step->dt_s);
}

const block_type_t sallen_key_block = {
    .name = "sallen_key",
    .help = "a unity-gain second-order Sallen-Key filter, from its component values",
    .fields = fields,
    .settings_size = sizeof(sallen_key_t),
    .state_size = sizeof(section_t),
    .start = start,
    .step = filter,
};
