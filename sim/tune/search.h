// Looks for the setting with the lowest cost. It asks for many settings at a time, never for one
// twice, and for the same ones however they are then run. The only code that includes NLopt.
#pragma once

#include "sim/tune/parameter.h"

typedef struct {
    const parameter_t *parameters;
    size_t parameter_count;
    setting_t start; // it may lie outside the bounds, or be NaN in part
    double start_cost;
    size_t budget; // the most settings to ask for
    uint64_t seed;

    void *context;
    // Only the order of the costs matters. Returning false ends the search.
    bool (*evaluate)(void *context, const setting_t *settings, size_t count, double *costs,
                     problem_t *problem);
} search_t;

// How many settings the parameters have between them, or more than the budget if that is too few.
size_t search_setting_count(const search_t *search);

bool search_run(const search_t *search, problem_t *problem);
