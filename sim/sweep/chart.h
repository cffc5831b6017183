// One measurement of a sweep against one or two of its paths, summarised over all the others.
#pragma once

#include <stdio.h>

#include "sim/sweep/dimension.h"

#define MAX_CURVES 6
#define MAX_DOTS 1000

typedef struct {
    const dimension_t *across;
    const dimension_t *second; // NULL, or one with a curve or a row for each of its bins
    bool is_map;
} chart_shape_t;

typedef struct {
    size_t count;
    double sum, low, high;
} summary_t;

void summary_add(summary_t *summary, double value);

typedef struct {
    chart_shape_t shape;
    bool is_share; // the values are 0 and 100, so only their mean says anything
    summary_t *cells;
    struct dot *dots; // single cases, across a drawn path
    size_t dot_count;
} chart_t;

chart_t chart_create(arena_t *arena, chart_shape_t shape, bool is_share);
void chart_add(chart_t *chart, const picks_t *picks, double value, bool has_passed);

// As SVG.
void chart_write(FILE *stream, const chart_t *chart, const char *title);
