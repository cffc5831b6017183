// A number in a scenario that a search may turn, and the values that it may take.
#pragma once

#include "sim/scenario/scenario.h"

#define MAX_KNOBS 16

typedef struct {
    const char *path;
    double min, max; // both are among its values
    double origin;   // the others are whole steps from here,
    double step;     // or, if this is 0, have three significant digits
    bool is_logarithmic;
} knob_t;

// A value for each knob. NaN leaves the scenario's own.
typedef struct {
    double values[MAX_KNOBS];
} setting_t;

// A `step` of 0 picks one. Ends that are a factor of 100 apart get a logarithmic scale.
knob_t knob_between(const char *path, double one_end, double other_end, double step);

// Positions run from 0 to 1 along its scale.
double knob_position(const knob_t *knob, double value);
double knob_value(const knob_t *knob, double position);

// The value just above (`direction` 1) or below (-1); at an end, that end.
double knob_next(const knob_t *knob, double value, int direction);

scenario_request_t request_with_setting(arena_t *arena, scenario_request_t request,
                                        const knob_t *knobs, size_t count,
                                        const setting_t *setting);
