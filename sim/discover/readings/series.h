// What happened on one output of a firmware, in order of time.
#pragma once

#include "sim/base/arena.h"

typedef struct {
    double time_s;
    double value;
    const char *line; // only of text
} entry_t;

// Zero-initialise before use.
typedef struct {
    entry_t *items;
    size_t count, capacity;
} series_t;

void series_add(arena_t *arena, series_t *series, entry_t entry);

// Of the values; `share` is 0.5 for the median. NaN without any.
double series_quantile(arena_t *arena, const series_t *series, double share);

// The same of the times from each entry to the next.
double series_gap_s(arena_t *arena, const series_t *series, double share);
