// A number in a scenario that a search may change, and the values that it may take.
#pragma once

#include "sim/scenario/scenario.h"

#define MAX_PARAMETERS 16

typedef struct {
    const char *path;
    double min, max; // both are among its values
    double origin;   // the others are whole steps from here,
    double step;     // or, if this is 0, have three significant digits
    bool is_logarithmic;
    const double *listed; // NULL, or all of its values, rising; then it has no steps
    size_t listed_count;
} parameter_t;

// A value for each parameter. NaN leaves the scenario's own.
typedef struct {
    double values[MAX_PARAMETERS];
} setting_t;

// A `step` of 0 picks one. Ends that are a factor of 100 apart get a logarithmic scale.
parameter_t parameter_between(const char *path, double one_end, double other_end, double step);

// Takes two or more numbers, and sorts them.
parameter_t parameter_among(const char *path, double *values, size_t count);

// Positions run from 0 to 1 along its scale.
double parameter_position(const parameter_t *parameter, double value);
double parameter_value(const parameter_t *parameter, double position);

// The value just above (`direction` 1) or below (-1); at an end, that end.
double parameter_next(const parameter_t *parameter, double value, int direction);

scenario_request_t request_with_setting(arena_t *arena, scenario_request_t request,
                                        const parameter_t *parameters, size_t count,
                                        const setting_t *setting);
