// The sensors that might be on the body, and the pins that they might be on.
#pragma once

#include "sim/discover/wiring/wiring.h"

#define SPO2_WORDS "spo2|sp o2|oxim|oxym|saturat"

typedef enum {
    FAMILY_PULSE,
    FAMILY_ECG,
    FAMILY_BREATH,
    FAMILY_COUNT,
} family_t;

typedef struct {
    const json_t *bench; // with the sensor, and with harmless levels on the other inputs
    const json_t *bare;  // without those levels, so that a second sensor can be added
    const char *text;    // such as: a pulse sensor on A1; NULL for a bench that is left as it is
    family_t family;
    double likelihood;
    bool is_family_named; // the firmware's words speak of its kind of signal
    bool is_named;        // or even of this kind of module
    bool gives_spo2;
} candidate_t;

typedef struct {
    candidate_t *items; // the likeliest first
    size_t count;
} candidates_t;

// `clues` are the firmware's words. `bench` is the wiring's, or one that has gained a sensor since.
// With `only`, the name of a board, the candidates are that board's sensor on other pins.
bool sensors_propose(arena_t *arena, const scenario_request_t *request, const wiring_t *wiring,
                     const json_t *bench, const char *clues, const char *only,
                     candidates_t *candidates, problem_t *problem);

// The bench with half of the full scale on each analog input that nothing drives.
const json_t *sensors_idle_inputs(arena_t *arena, const wiring_t *wiring, const json_t *bench);

// Whether the words are about any vital sign.
bool sensors_are_spoken_of(const char *clues);
