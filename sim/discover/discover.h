// Finds out what a firmware needs and reports, by running it and watching.
#pragma once

#include "sim/bench/device.h"
#include "sim/discover/start.h"

// NULL only for bad input, such as a project that does not build.
const device_t *discover(arena_t *arena, const discovery_request_t *request, problem_t *problem);
