// Tries sensors on a firmware, side by side, and keeps the one that it was written for.
#pragma once

#include "sim/discover/readings/readings.h"
#include "sim/discover/sensors.h"

typedef struct {
    candidate_t candidate;
    readings_t readings;
    bool is_made;
    size_t tried_count;
} choice_t;

typedef struct {
    arena_t *arena;
    const scenario_request_t *request;
    const json_t *checks; // as for readings_find()
    size_t worker_count;
} chooser_t;

// Goes on from the choice so far, which is zeroed at first. If nothing follows any sensor, the
// likeliest one stays. False only for bad input.
bool choice_improve(const chooser_t *chooser, const candidates_t *candidates, choice_t *choice,
                    problem_t *problem);

// The same for candidates that have a second sensor. One is taken only if it brings a vital sign.
bool choice_add_second(const chooser_t *chooser, const candidates_t *candidates, choice_t *choice,
                       problem_t *problem);

// Of its best report.
certainty_t choice_certainty(const readings_t *readings);
