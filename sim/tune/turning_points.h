// Finds the values of one parameter at which a scenario turns from passing to failing, or back.
#pragma once

#include <stdio.h>

#include "sim/tune/examples.h"

// So many values, the ends included, are tried before each gap that holds a turn is bisected.
#define SCANNED_VALUES 9

typedef struct {
    double value;
    const char *failure; // the crash, or the check that failed first; NULL if it passed
} tried_t;

typedef struct {
    tried_t below, above; // neighbouring values, of which one passes
} turn_t;

typedef struct {
    tried_t scanned[SCANNED_VALUES];
    size_t scanned_count;
    turn_t turns[SCANNED_VALUES - 1];
    size_t turn_count;
} turning_points_t;

// One for each example, for the study's first parameter. NULL if a value is refused.
const turning_points_t *turning_points_find(const study_t *study, const examples_t *examples,
                                            problem_t *problem);

// Returns whether every example turns exactly once, and all the same way.
bool turning_points_print(FILE *stream, const study_t *study, const examples_t *examples,
                          const turning_points_t *found);
