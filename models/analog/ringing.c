// A sensor on a springy mount: it sees the motion, and on top of it one damped resonance that the
// motion excites. The defaults are assumptions; no measurement of a real mount was available.
#include "models/block.h"
#include "models/section.h"

typedef struct {
    signal_id_t in;
    signal_id_t amount;
    double resonance_hz;
    double q;
} ringing_t;

static const field_t fields[] = {
    {FIELD(ringing_t, in, SOURCE), .required = true, .help = "the motion of the skin"},
    {FIELD(ringing_t, amount, SOURCE), .required = true, .min = 0, .max = 100,
     .help = "the gain at the resonance is 1 more than this; 0 is a rigid mount"},
    {FIELD(ringing_t, resonance_hz, NUMBER), .unit = "Hz", .min = 0.1, .max = 500, .fallback = 5,
     .help = "the frequency at which it rings"},
    {FIELD(ringing_t, q, NUMBER), .min = 0.5, .max = 100, .fallback = 5,
     .help = "the ringing falls to 4 % in this many cycles"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const ringing_t *mount = settings;
    *(section_t *)state = section_at_rest(RESPONSE_BAND_PASS, mount->resonance_hz, mount->q,
                                          initial->levels[mount->in]);
}

static double ring(const void *settings, void *state, const step_t *step)
{
    const ringing_t *mount = settings;
    double motion = step->levels[mount->in];
    return motion + step->levels[mount->amount] * section_step(state, motion, step->dt_s);
}

const block_type_t ringing_block = {
    .name = "ringing",
    .help = "the resonance of a sensor's mount",
    .fields = fields,
    .settings_size = sizeof(ringing_t),
    .state_size = sizeof(section_t),
    .start = start,
    .step = ring,
};
