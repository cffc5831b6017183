// Runs a scenario to see what its firmware does: what it samples, drives and prints.
#pragma once

#include "sim/runner/run.h"

#define MAX_SURVEYED 8

// The pulse that the firmware is tried on. It rises, so that a constant is not taken for a reading.
#define SURVEY_REST_BPM 72
#define SURVEY_RISEN_BPM 108
#define SURVEY_SETTLED_S 10
#define SURVEY_RISE_FROM_S 20
#define SURVEY_RISE_TO_S 24
#define SURVEY_LONGEST_LAG_S 10
#define SURVEY_DURATION_S 40

// A number that follows the same words in many lines, as in "BPM 72".
typedef struct {
    char label[40];
    bool starts_line;      // or else the label follows another number
    bool is_called_a_rate; // by its label, or by the unit after it
    unsigned count;
    // Were it the heart rate; NaN if it was not seen then.
    double worst_resting_error_bpm;
    double least_risen_error_bpm;
} printed_number_t;

typedef struct {
    int adc_channel;                // the first that it sampled; -1 for none
    const char *pins[MAX_SURVEYED]; // that it pulsed
    size_t pin_count;
    printed_number_t numbers[MAX_SURVEYED];
    size_t number_count;
    bool has_printed;
    double stack_bytes;
    const outcome_t *outcome;
} survey_t;

const survey_t *survey_run(run_t *run);
