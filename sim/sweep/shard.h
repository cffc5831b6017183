// A shard's file is its part of the table, after a label that says which part of which sweep.
#pragma once

#include "sim/sweep/plan.h"

#define MAX_SHARDS 100000

// Shard I of N has the cases I, I + N, I + 2N and so on.
typedef struct {
    size_t number; // from 1
    size_t count;  // 0 for the whole sweep
} shard_t;

static inline size_t shard_first(shard_t shard)
{
    return shard.count ? shard.number - 1 : 0;
}

static inline size_t shard_stride(shard_t shard)
{
    return shard.count ? shard.count : 1;
}

// Reads I/N.
bool shard_parse(const char *text, shard_t *shard);

void shard_write_label(FILE *stream, shard_t shard, uint64_t identity, const char *name,
                       const plan_t *plan);

// Returns the part that is the same in all shards of a sweep; NULL if the cell is no label.
const char *shard_read_label(char *cell, shard_t *shard);

// Reads that part, and returns the scenario's name; NULL if it is damaged.
const char *shard_read_plan(arena_t *arena, const char *label, plan_t *plan);
