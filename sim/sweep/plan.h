// The cases of a sweep: every point of the grid, once for each sample of the draws.
#pragma once

#include "sim/scenario/scenario.h"
#include "sim/study/factor.h"

#define MAX_FACTORS 32

typedef struct {
    factor_t factors[MAX_FACTORS];
    size_t factor_count;
    size_t sample_count; // 0 if nothing is drawn
    uint64_t seed;       // of the draws
    size_t point_count;  // of the grid
    size_t case_count;
} plan_t;

bool plan_add(arena_t *arena, plan_t *plan, const char *text, bool is_drawn, problem_t *problem);

// Counts the cases, once the factors, the samples and the seed are there.
bool plan_finish(plan_t *plan, problem_t *problem);

typedef struct {
    pick_t of[MAX_FACTORS];
} picks_t;

// Indexes count from 0. The last path of the grid changes fastest, and the sample slowest, so more
// samples add cases at the end. All points of the grid meet the same samples.
picks_t plan_picks(const plan_t *plan, size_t index);

scenario_request_t plan_request(arena_t *arena, const plan_t *plan, const picks_t *picks,
                                scenario_request_t common);
