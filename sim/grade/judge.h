// Decides a trial from its cases.
#pragma once

#include "sim/grade/evidence.h"

typedef struct {
    const trial_plan_t *plan;
    const device_t *device;
    const evidence_t *evidence; // for each case,
    const char *const *paths;   // and its scenario's file
    bool needs_plugins;
} tried_t;

// Fills in all of the result that comes from the cases.
void judge_trial(arena_t *arena, const tried_t *tried, trial_result_t *result);
