// Searches for the best setting on one set of runs, and then tries it on another.
#pragma once

#include "sim/tune/examples.h"
#include "sim/tune/score.h"

typedef struct {
    double value; // of the goal; NaN if the run gave none
    bool passed;
} run_score_t;

typedef struct {
    examples_t examples;
    run_score_t *before, *after; // one for each run
} graded_t;

typedef struct {
    const study_t *study;
    goal_t goal;
    size_t budget;
    setting_t present; // NaN where the training scenarios do not agree on a number
    graded_t training, held_out;

    setting_t best; // `present`, unless another is better on the training set
    size_t tried_count;
    bool tried_everything;
    size_t refused_count; // runs that did not start,
    problem_t refusal;    // and why the first did not
} tuning_t;

// Fills in the scores, and everything from `best` on.
bool tuning_run(tuning_t *tuning, problem_t *problem);

typedef struct {
    double mean; // of the runs that gave a value
    size_t passed, without_value;
} score_summary_t;

score_summary_t scores_summarise(const run_score_t *scores, size_t count);

// Lower is better. Every run without a value weighs more than any value.
double scores_cost(const goal_t *goal, const run_score_t *scores, size_t count);
