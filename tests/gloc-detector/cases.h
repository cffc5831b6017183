// Draws the scenarios of the G-LOC detector's trials. A seed fixes the pilot, the flight and the
// motion. Their JSON has single quotes, and lacks the firmware and the closing brace.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

typedef enum {
    SETUP_PLAIN,
    SETUP_REFERENCE,            // the board with a reference accelerometer
    SETUP_ACCELEROMETER_FAILED, // it comes off, goes dead, sticks or saturates
    SETUP_OXIMETER_FAILED,      // it comes off, or its sensor or the module is unplugged
} setup_t;

typedef enum {
    BODY_PILOT,
    BODY_ADULT,
    BODY_PATIENT,
    BODY_DISTURBED_PATIENT, // the episodes of artefact spoil the accelerometer's pulse too
    BODY_EARLY_BEATS,       // these three are pilots
    BODY_FIBRILLATION,
    BODY_BIGEMINY,
} body_t;

typedef struct {
    arena_t *arena;
    uint64_t seed;
    size_t index; // within its trial
    setup_t setup;
    body_t body;
} case_t;

#define MOUNT_COUNT 4
#define RATE_COUNT 14
#define WINDOW_COUNT 4
#define CALM_FLIGHT_S 300

const char *case_steady_rate(const case_t *test);
const char *case_halving(const case_t *test);
const char *case_faint(const case_t *test);
const char *case_arrest(const case_t *test);
const char *case_calm_flight(const case_t *test);
