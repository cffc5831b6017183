// What a firmware without a vital sign keeps doing, so that a scenario can check at least that.
#pragma once

#include "sim/runner/run.h"

#define MAX_ACTIVE_SIGNALS 8

typedef struct {
    // Those with events from the time given on: "serial", if its lines have numbers, and pins.
    const char *signals[MAX_ACTIVE_SIGNALS];
    unsigned counts[MAX_ACTIVE_SIGNALS];
    size_t count;
    bool still_gives_numbers; // in text, from that time on
    bool has_stopped_talking; // it gives none, though it has printed or shown text
    double lowest, highest;   // of the signal "reading" from that time on; NaN without it
} activity_t;

// Runs to the end. The names live as long as the run.
activity_t activity_watch(run_t *run, double from_s);
