// What all the lanes of a plot have in common.
#pragma once

#include "sim/plot/axis.h"
#include "sim/plot/layout.h"

#define MAX_PLOT_COLUMNS 8192
#define MAX_MARKS 4096

typedef struct {
    int64_t time_ns; // of a missed event, when it should have come
    bool is_missed;
} mark_t;

// What is shown of one check.
typedef struct {
    const char *signal; // whose lane gets the window's shade, and a row for the marks
    interval_t window;
    int64_t failure_ns; // gets a line if there are no marks; NEVER_NS for none
    mark_t items[MAX_MARKS];
    size_t count;
} marks_t;

// The last two may be NULL.
typedef struct {
    painter_t *painter;
    const history_t *history;
    time_axis_t axis;
    int64_t readout_ns;     // the legend gives the values at this time; NEVER_NS for none
    int64_t compared_ns;    // and their change until this one
    const history_t *ghost; // an earlier run, drawn faintly behind
    const marks_t *marks;
} plot_t;

static inline bool signal_is_analog(const signal_t *signal)
{
    return signal->kind == SIGNAL_LEVEL || signal->kind == SIGNAL_READING ||
           signal->kind == SIGNAL_VARIABLE;
}
