// One record in physical units. Whatever cannot be trusted is NaN.
#pragma once

#include "tools/nirs-host/deployment.h"

#define LEVEL_COUNT (CHANNEL_TEMPERATURE + 1)

typedef enum {
    LEVEL_UNMEASURED, // the script does not ask for it in this record
    LEVEL_GOOD,
    LEVEL_CLIPPED,
    LEVEL_DARK,
    LEVEL_LOST,
    LEVEL_WRONG_PORT,
    LEVEL_STATE_COUNT,
} level_state_t;

typedef struct {
    level_state_t states[LEVEL_COUNT];
    double levels[LEVEL_COUNT]; // in counts; those of light as at port 1
    double light_time_s;        // the middle of the means of light
    double temperature_c;
    double pulse_bpm, pulse_deviation_bpm;
} reading_t;

reading_t reading_of(const record_t *record);

const char *channel_name(int channel);
const char *level_state_name(level_state_t state);

// Says which channels are unusable, why, and how often.
void readings_warn(const deployment_t *deployment, warnings_t *warnings);
