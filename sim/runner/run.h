// One run of a scenario, from loading to the verdicts. The commands, the studies, the viewer and
// the library all run scenarios through this.
#pragma once

#include "sim/runner/exports.h"

// For clients to read. It lives as long as its scenario.
typedef struct {
    scenario_t *scenario;
    outcome_t *outcome; // complete once the run has ended
    exports_t exports;
    bool has_ended;
} run_t;

// Loads the scenario; NULL on failure. `outcome` must be zeroed, or else NULL for one in the arena.
run_t *run_open(arena_t *arena, const scenario_request_t *request, outcome_t *outcome,
                problem_t *problem);

// The same for a scenario that has been loaded.
run_t *run_create(scenario_t *scenario, outcome_t *outcome);

// Before the start. It promises that only checks, boards and the exports so far will ask for
// levels, so that other blocks can be left out.
void run_skip_unwanted(run_t *run);

// Runs to the first step at or after the time, so where a client pauses has no effect on the run.
// At its end, or at a crash, the run is judged.
void run_until(run_t *run, int64_t time_ns);
const outcome_t *run_to_end(run_t *run);

// The same, but a scenario with one processor stops at that very time.
void run_exactly_until(run_t *run, int64_t time_ns);

// Brings the outcome's verdicts up to the present.
void run_judge_so_far(run_t *run);

// Ends the run here, and judges it as if the scenario were no longer.
void run_stop(run_t *run);

int64_t run_now_ns(const run_t *run);
int64_t run_end_ns(const run_t *run);
