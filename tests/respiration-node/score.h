// Runs a case, and scores the readings against the mean rate of the breaths in the 54 s before
// each.
#pragma once

#include "tests/support/trial.h"

// A reading that is further off than this would mislead.
#define FAR_OFF_BPM 4

// It holds no pointers, so it can be copied between processes. Times count from SCORED_FROM_S.
typedef struct {
    unsigned rates, scored_rates, far_off_rates;
    unsigned apnoeas, withheld; // reports
    double error_sum_bpm;
    unsigned steps, steps_with_rate; // of 8 s
    double last_rate_s;              // 0 without one
    double first_apnoea_s;           // NaN without one
    costs_t costs;
} score_t;

bool score_run(score_t *score, arena_t *arena, const char *scenario_text, problem_t *problem);
double score_mean_error_bpm(const score_t *score);
double score_coverage(const score_t *score);

// Sorts the values.
double median_of(double *values, size_t count);
