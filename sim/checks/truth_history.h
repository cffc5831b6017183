// The recent past of a truth, for a check that averages it or looks back by a lag.
//
// It is kept on a grid with a fixed number of points, so the further it reaches the coarser it is.
#pragma once

#include "sim/timeline/timeline.h"

typedef struct truth_history truth_history_t;

// The truth as a check takes it, at the present time: a rate that has paused is 0.
double truth_now(timeline_t *timeline, signal_id_t truth, int64_t time_ns);

// Starts listening. `reach_ns` is the most that a lag and a window will add up to.
truth_history_t *truth_history_create(arena_t *arena, timeline_t *timeline, signal_id_t truth,
                                      int64_t reach_ns);

// Brings it up to the present time, which may lie between two steps.
void truth_history_advance(truth_history_t *history, int64_t now_ns);

// The mean over a window that ends at `end_ns`, or with no window the value then. Of the rate of
// events, it is the intervals that end in the window over their total length. NaN if unknown.
double truth_history_mean(const truth_history_t *history, int64_t end_ns, int64_t window_ns);
