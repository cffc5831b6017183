// Runs the cases of a plan that an earlier attempt has not done, and writes the results.
#pragma once

#include "sim/sweep/results.h"

typedef struct {
    scenario_request_t request; // what all cases share
    plan_t plan;
    shard_t shard;
    size_t worker_count;
    result_paths_t paths;
} sweep_t;

bool sweep_run(arena_t *arena, const sweep_t *sweep, problem_t *problem);
