// An ideal Butterworth filter, as a cascade of sections.
#include "models/block.h"
#include "models/section.h"

#define MAX_ORDER 8

typedef struct {
    signal_id_t in;
    int response;
    double corner_hz;
    int64_t order;
} butterworth_t;

typedef struct {
    section_t sections[MAX_ORDER / 2];
    size_t count;
} cascade_t;

static const field_t fields[] = {
    {FIELD(butterworth_t, in, SOURCE), .required = true, .help = "the input"},
    {FIELD(butterworth_t, response, CHOICE), .required = true, .choices = low_or_high_pass,
     .help = "what passes"},
    {FIELD(butterworth_t, corner_hz, NUMBER), .required = true, .unit = "Hz", .min = 1e-3,
     .max = 1e6, .help = "where the gain is 3 dB down"},
    {FIELD(butterworth_t, order, INTEGER), .min = 1, .max = MAX_ORDER, .fallback = 2,
     .help = "the gain falls 20 dB a decade for each"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    const butterworth_t *filter = settings;
    cascade_t *cascade = state;
    double level = initial->levels[filter->in];

    // The poles lie evenly on a half circle. An odd order leaves one on the real axis.
    for (int64_t pole = 1; pole <= filter->order; pole += 2) {
        double angle_rad = TWO_PI / 4 * (double)pole / (double)filter->order;
        double q = pole == filter->order ? FIRST_ORDER : 0.5 / sin(angle_rad);
        section_t *section = &cascade->sections[cascade->count++];
        *section = section_at_rest((response_t)filter->response, filter->corner_hz, q, level);
        level = section_step(section, level, 0);
    }
}

static double run_cascade(const void *settings, void *state, const step_t *step)
{
    const butterworth_t *filter = settings;
    cascade_t *cascade = state;
    double level = step->levels[filter->in];
    for (size_t i = 0; i < cascade->count; i++) {
        level = section_step(&cascade->sections[i], level, step->dt_s);
    }
    return level;
}

const block_type_t butterworth_block = {
    .name = "butterworth",
    .help = "an ideal Butterworth filter",
    .fields = fields,
    .settings_size = sizeof(butterworth_t),
    .state_size = sizeof(cascade_t),
    .start = start,
    .step = run_cascade,
};
