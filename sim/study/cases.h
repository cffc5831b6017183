// Runs many cases, each a scenario with some changes, side by side and in a fixed amount of memory.
// Whatever goes wrong in a case is its outcome: a refused value and a dead process are bad input.
#pragma once

#include "sim/base/progress.h"
#include "sim/report/outcome.h"

typedef struct {
    void *context;
    size_t count;
    size_t worker_count;
    bool any_order; // collect each case as soon as it ends, and not by its index

    // In the case's own process, so it can change nothing for the caller.
    scenario_request_t (*describe)(void *context, size_t index, arena_t *arena);
    // The outcome lasts until this returns. Returning false ends the whole run.
    bool (*collect)(void *context, size_t index, const outcome_t *outcome, problem_t *problem);
    progress_t *progress; // counts each case; may be NULL
} cases_t;

// Returns false if interrupted, if no process can be started, or if `collect` does.
bool cases_run(const cases_t *cases, problem_t *problem);
