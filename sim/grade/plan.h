// Fits a trial to a device: the cases that apply to it, each as an ordinary scenario.
#pragma once

#include "sim/grade/trial.h"
#include "sim/scenario/scenario.h"

typedef struct {
    const trial_t *trial;
    const case_group_t *group;
    const json_t *value; // of the group's; NULL if it varies nothing
    const char *name;
    const char *during; // begins a sentence, as in "At 180 a minute"
    json_t *scenario;
    vital_t vitals[MAX_CHECKS]; // that each check is about; VITAL_COUNT for none
} planned_case_t;

typedef struct {
    planned_case_t *cases;
    size_t count;
    const char *why_none;
} trial_plan_t;

// `bench` is the device's, loaded: it tells which signals reach the board.
bool plan_trial(arena_t *arena, const trial_t *trial, const device_t *device, scenario_t *bench,
                trial_plan_t *plan, problem_t *problem);
