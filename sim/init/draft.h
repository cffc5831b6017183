// A first scenario for the user's firmware. The firmware is tried out, so that the sensor is on the
// pin that it samples, and the checks are about what it really does.
#pragma once

#include "sim/init/survey.h"

typedef struct {
    const char *name;
    const char *firmware; // as the scenario names it
    const char *schema;   // for editors; NULL if it is not installed
    const char *chip;
    int adc_channel;
    const survey_t *survey; // NULL before the firmware has been tried
} draft_t;

// Runs the draft as if it lay at `path`, and fills in its channel and survey.
bool draft_try(arena_t *arena, const char *library, draft_t *draft, const char *path,
               problem_t *problem);

void draft_write(FILE *stream, const draft_t *draft);

// A sentence on the heart rate that the firmware printed when it was tried.
const char *draft_finding(const draft_t *draft);
