// Puts the shards of a sweep together.
#pragma once

#include "sim/sweep/results.h"

// Fails unless the files are each of its shards, once.
const results_t *shards_merge(arena_t *arena, const char *const *paths, size_t count,
                              problem_t *problem);
