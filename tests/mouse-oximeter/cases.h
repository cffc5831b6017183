// The subjects and surroundings of the trials. Each is drawn from its seed.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

typedef struct {
    arena_t *arena;
    uint64_t seed;
    size_t index, count; // a trial's cases spread evenly over the heart rates
} case_t;

// Each gives the "subject" and "environment" of a scenario, in JSON with single quotes.
const char *case_calm(const case_t *test);
const char *case_gasps(const case_t *test);
const char *case_flicker(const case_t *test);
const char *case_faint_pulse(const case_t *test);
const char *case_motion(const case_t *test);
const char *case_human(const case_t *test);
const char *case_patient(const case_t *test);
const char *case_adult(const case_t *test);
const char *case_fibrillation(const case_t *test);
const char *case_pulseless_finger(const case_t *test);
const char *case_no_pulse(const case_t *test);
const char *case_empty_sensor(const case_t *test);
