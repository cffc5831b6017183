// The rows of a sweep, or of one shard of it, and the files that are made of them.
#pragma once

#include "sim/base/output.h"
#include "sim/sweep/journal.h"
#include "sim/sweep/shard.h"

typedef struct {
    const char *name;
    const plan_t *plan;
    uint64_t identity; // the same for all shards of one sweep
    shard_t shard;
    const char *header;
    journal_t *journal;
} results_t;

// One of them may be NULL, but a shard has a table.
typedef struct {
    const char *table;
    const char *page;
} result_paths_t;

// Finds out beforehand whether they can be written, and leaves nothing behind.
bool results_can_write(result_paths_t paths, problem_t *problem);

// Writes the files, whole or not at all, and prints how the cases went.
bool results_write(const results_t *results, result_paths_t paths, problem_t *problem);
