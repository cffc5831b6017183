// Events that come each time the integral of a rate has grown by one.
//
// Variation displaces each event from that ideal place by a random amount that it partly shares
// with the one before. Intervals vary, but the count never drifts from the integral of the rate,
// so the rate stays a truth to grade against.
#pragma once

#include "models/block.h"

// Assumption, as a share of the mean interval.
#define SHORTEST_INTERVAL 0.4

typedef struct {
    uint64_t seed;
    uint64_t count;
    double rate_hz;
    double phase_left;   // until the next event, in mean intervals
    double displacement; // of the next event, in mean intervals
    int64_t next_ns;
} rhythm_t;

// These two serve as they are for a block whose state begins with a rhythm_t.
void rhythm_start(const void *settings, void *state, const initial_t *initial);
int64_t rhythm_deadline_ns(const void *settings, const void *state, const step_t *step);

// Each step advances, fires if that returned true, and schedules. A rate of zero pauses it.
bool rhythm_advance(rhythm_t *rhythm, double per_min, const step_t *step);
void rhythm_fire(rhythm_t *rhythm, double next_interval);
void rhythm_schedule(rhythm_t *rhythm, int64_t now_ns);

// The next interval, in mean intervals.
double rhythm_draw_interval(rhythm_t *rhythm, double variation_pct);
