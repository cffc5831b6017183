// Runs jobs side by side, each in a process of its own, so that no job can take the others down.
#pragma once

#include "sim/base/arena.h"

#define MAX_WORKERS 1024

// A job holds a slot from its start until it has been collected. Results that are kept by slot
// take a fixed amount of memory for any number of jobs.
typedef struct {
    size_t index;
    size_t slot;
    const char *death; // how its process died, if it did
} worker_job_t;

typedef struct {
    void *context;
    size_t job_count;
    size_t worker_count;
    size_t slot_count;
    // In the child. Results go into memory from workers_shared_memory().
    void (*work)(void *context, worker_job_t job);
    // In the parent. Returning false ends all the jobs.
    bool (*collect)(void *context, worker_job_t job, problem_t *problem);
    bool any_order; // collect each job as soon as it ends, and not by its index
} workers_t;

size_t workers_core_count(void);

// Zeroed memory that parent and children all see. It costs only the pages that are touched.
void *workers_shared_memory(arena_t *arena, size_t size, problem_t *problem);

// Returns false if interrupted, or if no process can be started. No child outlives it.
bool workers_run(const workers_t *workers, problem_t *problem);
