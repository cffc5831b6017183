// Where on a sweep's grid the cases that did not pass lie.
#pragma once

#include <stdio.h>

#include "sim/sweep/plan.h"

typedef struct {
    const plan_t *plan;
    bool *at_level[MAX_FACTORS]; // NULL for a factor that is drawn
} failures_t;

failures_t failures_start(arena_t *arena, const plan_t *plan);
void failures_add(failures_t *failures, size_t index);

// A line for each path that has failures at some of its values, but not at all of them.
void failures_print(FILE *stream, arena_t *arena, const failures_t *failures);
