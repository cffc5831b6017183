// What one run showed of where a firmware reports the vital signs.
#pragma once

#include "sim/bench/device.h"

// A report_t without pointers.
typedef struct {
    certainty_t certainty;
    char signal[80];
    char probe[800]; // the JSON of the probe of that name; "" if the bench has the signal already
    char where[200];
    double ready_s, period_s;
    double ratio; // the median of it over the truth, or of its events over the beats; 0 if unknown
    bool is_hidden; // it is only a variable
} found_reading_t;

// Holds no pointers, so that a worker can hand it over.
typedef struct {
    found_reading_t found[VITAL_COUNT];
    // For comparing sensors on one firmware: 0 if nothing was found, below 1 if nothing moves with
    // the truth, and the higher, the more that follows it and the more closely.
    double score;
    char echo[200];       // where it passes on a sensor's samples as they are; "" if nowhere
    char echo_probe[800]; // the JSON of a probe that gives those samples
    bool has_crashed;
    double simulated_s;
} readings_t;
