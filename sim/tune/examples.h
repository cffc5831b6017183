// The runs by which a setting is judged: some scenarios, each with some seeds.
#pragma once

#include "sim/tune/parameter.h"

typedef struct {
    const char *path;
    int64_t seed;
} example_t;

typedef struct {
    example_t *runs; // those of one scenario follow each other
    size_t count;
    size_t seed_count; // for each scenario
} examples_t;

// What every run of a search has in common.
typedef struct {
    arena_t *arena;
    scenario_request_t request; // all but the path
    parameter_t parameters[MAX_PARAMETERS];
    size_t parameter_count;
    size_t worker_count;
} study_t;

scenario_request_t example_request(arena_t *arena, const study_t *study, const example_t *example,
                                   const setting_t *setting);
