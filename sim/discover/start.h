// The bench that discovery starts from: what the user's project, scenario and options say.
#pragma once

#include "sim/document/document.h"

typedef struct {
    // Its path is that of a project, an image or a scenario. Its changes apply to the bench.
    scenario_request_t request;
    const char *board; // a name or a path, in place of the one that would be chosen; or NULL
    const char *const *libraries; // more folders that hold libraries
    size_t library_count;
    size_t worker_count;
} discovery_request_t;

typedef struct {
    const char *name;
    const json_t *bench;  // without a board, if nothing says which
    bool is_scenario;     // then the bench is complete
    const json_t *checks; // of a scenario; may be NULL
} start_t;

bool start_read(arena_t *arena, const discovery_request_t *request, start_t *start,
                problem_t *problem);
