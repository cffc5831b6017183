// Runs a scenario of the logger as a user would, and decodes the dump at its end.
#pragma once

#include "tools/nirs-host/calibration.h"

// What there is of each record. The first columns are the levels, by channel.
typedef enum {
    SATURATION_2 = LEVEL_COUNT,
    SATURATION_3_590,
    SATURATION_3_625,
    VOLUME,
    CYTOCHROME_2,
    CYTOCHROME_3,
    PULSE,
    PULSE_DEVIATION,
    TEMPERATURE,
    // The truth at the record's light, or in the middle of its first value if it has none.
    TRUE_SATURATION,
    TRUE_VOLUME,
    TRUE_RATE,
    TIME, // in the scenario
    COLUMN_COUNT,
} column_t;

typedef struct {
    deployment_t deployment;
    double (*rows)[COLUMN_COUNT];
    size_t count;
    double *beats_s;
    size_t beat_count;
} trial_run_t;

typedef struct {
    const char *scenario; // from the source folder, without .json
    const char *script;
    const char *options; // for vitalrig; with any, its checks need not hold
    double reference_s;  // the records before this are the reference; NaN for the default
} trial_setup_t;

// When the scenarios send G.
#define RUN_START_S 1.95

bool trial_run(trial_run_t *run, arena_t *arena, const trial_setup_t *setup, problem_t *problem);

// Of the numbers in a column from one time to another. Empty cells are left out.
typedef struct {
    double count, mean, min, max, deviation;
} spread_t;

spread_t spread_of(const trial_run_t *run, int column, double from_s, double to_s);
double correlation(const trial_run_t *run, int one, int other);

// How far `column` moves with each unit of `cause`, by least squares, with `other` held still.
double partial_slope(const trial_run_t *run, int column, int cause, int other);
