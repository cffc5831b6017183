// Runs trials on a device, and fills in its report card.
#pragma once

#include "sim/grade/card.h"
#include "sim/grade/trial.h"

typedef struct {
    scenario_request_t request; // the operand's path, and how to load scenarios
    const trial_list_t *trials;
    const char *folder; // for the cases' scenarios; NULL for one in the user's cache
    size_t worker_count;
} grade_request_t;

// NULL for bad input, or if interrupted.
card_t *grade(arena_t *arena, const grade_request_t *request, const device_t *device,
              problem_t *problem);
