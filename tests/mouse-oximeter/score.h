// Runs a scenario, and sums up how far the display was from the truth.
#pragma once

#include "tests/support/trial.h"

// A score can be of one run or of many.
typedef struct {
    unsigned runs, silent_runs, rates, saturations;
    double rate_errors_pct, worst_rate_pct; // their sum, and the largest
    double spo2_squares, worst_spo2_rms;
    double latest_first_s;
    costs_t costs;
} score_t;

// The true rate is that of the beats in the window before a reading, or without one the set rate.
bool score_run(score_t *score, arena_t *arena, const char *scenario_text, double window_s,
               problem_t *problem);
void score_add(score_t *total, const score_t *one);
double score_spo2_rms(const score_t *score);
