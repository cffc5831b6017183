// A first scenario for a device that has been discovered. It is run, so that what is said of it
// holds.
#pragma once

#include "sim/bench/device.h"
#include "sim/report/outcome.h"

typedef struct {
    const char *text;    // of the file
    const char *finding; // a sentence or two on what it checks, and on how the firmware did
    const outcome_t *outcome;
} draft_t;

// For a file at `request->path`. `schema` is for editors, and may be NULL.
bool draft_make(arena_t *arena, const scenario_request_t *request, const device_t *device,
                const char *schema, draft_t *draft, problem_t *problem);
