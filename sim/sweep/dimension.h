// A varied path as an axis of a chart: where its values lie, and the bins that they fall into.
#pragma once

#include "sim/plot/axis.h"
#include "sim/sweep/plan.h"

typedef struct {
    double place; // from 0 to 1 along the axis
    const char *label;
} axis_point_t;

typedef struct {
    const factor_t *factor;
    size_t index;       // of the factor in the plan
    size_t *ranks;      // by level, for a list or a choice: in rising order if they are numbers
    size_t level_count; // 0 if the values are continuous
    size_t levels_per_bin;
    bool is_logarithmic;
    double low, high; // of the numbers

    size_t bin_count;
    axis_point_t *bins; // the middle of each
    size_t tick_count;
    axis_point_t *ticks;
} dimension_t;

// Neighbouring values share a bin where there are more than `max_bins`.
const dimension_t *dimension_create(arena_t *arena, const plan_t *plan, size_t index,
                                    size_t max_bins);

size_t dimension_bin(const dimension_t *dimension, const picks_t *picks);
double dimension_place(const dimension_t *dimension, const picks_t *picks);
