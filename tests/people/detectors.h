// Five common kinds of beat detector, as a sketch would run them on the ADC's counts.
#pragma once

#include "tests/people/record.h"

typedef enum {
    FIXED_THRESHOLD,
    HALF_OF_THE_SWING,
    ZERO_CROSSING,
    SLOPE_SUM,
    SHARE_OF_THE_PEAK, // as scenarios/uno-pulse-sensor/heart_rate
    DETECTOR_KIND_COUNT,
} detector_kind_t;

typedef struct {
    detector_kind_t kind;
    double level;  // where it triggers: counts above the middle, or a share
    double time_s; // what it remembers or averages over
    double refractory_s;
} detector_t;

// With the usual settings of its kind for an index below DETECTOR_KIND_COUNT, and else random ones.
detector_t detector_at(size_t index);

// Missed plus extra beats in 1000, paired within 150 ms after one lag.
double beat_errors(const numbers_t *found_s, const record_t *record);
double detector_errors(const detector_t *detector, const record_t *record);
