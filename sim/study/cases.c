#include "sim/study/cases.h"

#include <string.h>

#include "sim/runner/run.h"
#include "sim/study/workers.h"

// How many outcomes can wait behind a slow case before the other workers must wait too.
#define MAX_WAITING 1024

typedef struct {
    const cases_t *cases;
    outcome_t *outcomes; // by slot
} batch_t;

static void run_case(void *context, worker_job_t job)
{
    const batch_t *batch = context;
    outcome_t *outcome = &batch->outcomes[job.slot];
    arena_t arena = {0}; // goes with the process
    scenario_request_t request = batch->cases->describe(batch->cases->context, job.index, &arena);
    run_t *run = run_open(&arena, &request, outcome, &outcome->problem);
    if (run) {
        run_skip_unwanted(run);
        run_to_end(run);
    }
}

static bool collect_case(void *context, worker_job_t job, problem_t *problem)
{
    const batch_t *batch = context;
    outcome_t *outcome = &batch->outcomes[job.slot];
    size_t used = offsetof(outcome_t, verdicts) + outcome->verdict_count * sizeof(verdict_t);
    if (job.death) {
        outcome->status = STATUS_BAD_INPUT;
        outcome->has_died = true;
        outcome->verdict_count = 0;
        problem_set(&outcome->problem, "the process that ran it died: %s", job.death);
    }
    bool ok = batch->cases->collect(batch->cases->context, job.index, outcome, problem);
    memset(outcome, 0, used);
    if (batch->cases->progress) {
        progress_count(batch->cases->progress);
    }
    return ok;
}

bool cases_run(const cases_t *cases, problem_t *problem)
{
    size_t slot_count = cases->worker_count + (cases->any_order ? 0 : MAX_WAITING);
    arena_t arena = {0};
    batch_t batch = {cases, workers_shared_memory(&arena, slot_count * sizeof(outcome_t), problem)};
    workers_t workers = {&batch,   cases->count, cases->worker_count, slot_count,
                         run_case, collect_case, cases->any_order};
    bool ok = batch.outcomes && workers_run(&workers, problem);
    arena_release(&arena);
    return ok;
}
