// The subjects of the trials. Each is drawn from its seed.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "sim/base/arena.h"

// Readings count from here on. In the cases with an upset, it begins here and lasts to the end.
#define SCORED_FROM_S 60

#define BIDMC_RECORDS 8

typedef struct {
    arena_t *arena;
    uint64_t seed;
    size_t index, count;    // a trial's cases spread evenly over the breath rates
    const char *recordings; // their folder
    bool is_on_chest;       // for the cases that name no sensor
} case_t;

// Each gives the "board", "duration_s" and "subject" of a scenario, in JSON with single quotes.
const char *case_finger(const case_t *test);
const char *case_finger_faint(const case_t *test);
const char *case_finger_irregular(const case_t *test);
const char *case_finger_apnoea(const case_t *test);
const char *case_finger_motion(const case_t *test);
const char *case_finger_no_pulse(const case_t *test);
const char *case_finger_never_breathing(const case_t *test);
const char *case_chest(const case_t *test);
const char *case_chest_irregular(const case_t *test);
const char *case_chest_apnoea(const case_t *test);
const char *case_chest_motion(const case_t *test);
const char *case_chest_never_breathing(const case_t *test);
const char *case_finger_swaying(const case_t *test);
const char *case_finger_swaying_apnoea(const case_t *test);
const char *case_chest_swaying(const case_t *test);
const char *case_chest_swaying_apnoea(const case_t *test);
const char *case_patient(const case_t *test);
const char *case_adult(const case_t *test);
const char *case_fibrillation(const case_t *test);
const char *case_bigeminy(const case_t *test);
const char *case_early_beats(const case_t *test);
const char *case_walking(const case_t *test);
const char *case_patient_apnoea(const case_t *test);
const char *case_bidmc(const case_t *test); // the index chooses the record

// Completes the JSON of a case.
const char *case_scenario(const case_t *test, const char *json, const char *firmware);
