// Finds out what a firmware needs and reports, by running it and watching.
#pragma once

#include "sim/discover/device.h"
#include "sim/document/document.h"

typedef struct {
    // Its path is that of a project, an image or a scenario. Its changes apply to the bench.
    scenario_request_t request;
    const char *board; // a name or a path, in place of the one that would be chosen; or NULL
    const char *const *libraries; // more folders that hold libraries
    size_t library_count;
    size_t worker_count;
} discovery_request_t;

// NULL only for bad input, such as a project that does not build.
const device_t *discover(arena_t *arena, const discovery_request_t *request, problem_t *problem);
