// The bench that discovery starts from: what the user's project, scenario and options say.
#pragma once

#include "sim/discover/discover.h"

typedef struct {
    const char *name;
    const json_t *bench;  // without a board, if nothing says which
    bool is_scenario;     // then the bench is complete
    const json_t *checks; // of a scenario; may be NULL
} start_t;

bool start_read(arena_t *arena, const discovery_request_t *request, start_t *start,
                problem_t *problem);
