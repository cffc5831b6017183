// What a run is worth: the score of its checks, or one of their measurements.
#pragma once

#include "sim/report/outcome.h"

typedef struct {
    const char *measurement; // CHECK.FIGURE, or NULL for the score
    bool is_minimised;
} goal_t;

// From 90 to 100 for a check that held, and from 0 to 50 for one that failed, by its margin.
double score_of_check(const verdict_t *verdict);

// `value` is NaN for a run that crashed, did not start, or has no such number to give. Fails if the
// scenario does not have what the goal names.
bool goal_value(const goal_t *goal, const outcome_t *outcome, double *value, problem_t *problem);
