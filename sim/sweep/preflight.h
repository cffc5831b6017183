// Loads some of a sweep's cases without running them. That finds a wrong path before any run,
// builds the sketches, and tells which columns the table needs and which files the cases read.
#pragma once

#include "sim/sweep/inputs.h"
#include "sim/sweep/table.h"

// Combinations of values that are not numbers. Each may name other files and checks.
#define MAX_VARIANTS 1000

typedef struct {
    const char *name; // the scenario's
    columns_t columns;
    inputs_t inputs;
    warnings_t warnings;
} preflight_t;

// Fails if no case that it tries is accepted.
preflight_t *preflight_run(arena_t *arena, const plan_t *plan, const scenario_request_t *common,
                           problem_t *problem);
