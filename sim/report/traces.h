// Files of signals over time. Each is a listener that writes as the run goes, and keeps nothing.
#pragma once

#include <stdio.h>

#include "sim/timeline/timeline.h"

// Signals, each with the name that it goes by in the file.
typedef struct {
    signal_id_t signals[MAX_SIGNALS];
    const char *names[MAX_SIGNALS];
    size_t count;
} selection_t;

// CSV with a row `time_s,signal,value` for each change of a selected signal. Levels have none.
void trace_log(arena_t *arena, timeline_t *timeline, const selection_t *selection, FILE *stream);

// CSV with a column for each selected signal, and rows evenly spaced from time zero.
// Signals without values show how many events they have had since the row before.
void trace_table(arena_t *arena, timeline_t *timeline, const selection_t *selection, double rate_hz,
                 FILE *stream);

// A value change dump, for GTKWave or PulseView. Levels are sampled at the rate; the rest is exact.
void trace_vcd(arena_t *arena, timeline_t *timeline, const selection_t *selection, double rate_hz,
               FILE *stream);

// Evenly spaced times from zero. Initialise the rate.
typedef struct {
    double rate_hz;
    int64_t taken;
    int64_t next_ns;
} pacer_t;

// Gives the next time, if it is before `end_ns`.
static inline bool pacer_take(pacer_t *pacer, int64_t end_ns, int64_t *time_ns)
{
    *time_ns = pacer->next_ns;
    if (*time_ns < end_ns) {
        pacer->next_ns = ns_from_s((double)++pacer->taken / pacer->rate_hz);
    }
    return *time_ns < end_ns;
}

// Seconds with all nine decimals, which a double could not hold in a long run.
void trace_write_time(FILE *stream, int64_t time_ns);

// Nothing for NaN.
void trace_write_value(FILE *stream, double value);
