// What the readers of all kinds of file have in common.
#pragma once

#include <stdio.h>

#include "sim/base/warnings.h"
#include "sim/recording/channels.h"
#include "sim/recording/series.h"

typedef enum {
    TIME_UNIT_AUTO,
    TIME_UNIT_S,
    TIME_UNIT_MS,
    TIME_UNIT_US,
    TIME_UNIT_NS,
    TIME_UNIT_MIN,
} time_unit_t;

typedef enum {
    DECIMAL_AUTO,
    DECIMAL_POINT,
    DECIMAL_COMMA,
} decimal_t;

// What to read. Whatever is left zero is taken from the file.
typedef struct {
    arena_t *arena; // holds the result
    problem_t *problem;
    warnings_t *warnings;
    void (*note_input)(void *context, const char *path); // optional; hears of each file
    void *context;

    const char *path;
    pick_t channel;
    double rate_hz;

    // For text.
    pick_t time;
    int time_unit; // a time_unit_t
    int decimal;   // a decimal_t

    // Set while it is being read.
    arena_t *scratch; // holds open files, and whatever else ends with the reading
    bool is_listing;  // its annotations are text, as rdann prints them
} recording_t;

typedef struct {
    // Fills in the values, with NaN for a missing one, and their times or period.
    bool (*read_signal)(const recording_t *recording, series_t *series);
    bool (*read_events)(const recording_t *recording, numbers_t *times_s);
    bool (*list)(const recording_t *recording, channels_t *channels);
} format_t;

extern const format_t table_format, wfdb_format, edf_format, wfdb_annotation_format;

// NULL on failure. For a WFDB record, changes the path to that of its header.
const format_t *recording_detect(recording_t *recording);

// Opens a regular file, and notes it as an input. It stays open as long as `arena`.
FILE *recording_open(const recording_t *recording, arena_t *arena, const char *path, size_t *size);

// Picks the channel that was asked for; -1 on failure.
int recording_pick(const recording_t *recording, const channels_t *channels);

// Refuses more samples than a channel may have.
bool recording_check_count(const recording_t *recording, double count);

#define RECORDING_FAIL(recording, ...)                                                             \
    (problem_set((recording)->problem, __VA_ARGS__),                                               \
     problem_prefix((recording)->problem, "%s: ", (recording)->path), false)
