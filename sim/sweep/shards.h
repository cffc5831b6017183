// A shard's file is its part of the table, after a line that says which part of which sweep.
#pragma once

#include "sim/sweep/results.h"

// Reads I/N.
bool shard_parse(const char *text, shard_t *shard);

void shard_write_label(FILE *stream, const results_t *results);

// Puts the whole sweep together. Fails unless the files are each of its shards, once.
const results_t *shards_merge(arena_t *arena, const char *const *paths, size_t count,
                              problem_t *problem);
