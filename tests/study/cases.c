#include "sim/study/cases.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "sim/study/workers.h"
#include "tests/study/swept.h"

SCRATCH_SUITE(cases);

#define CASE_COUNT 6

typedef struct {
    atomic_bool *last_has_started;
    size_t order[CASE_COUNT];
    size_t count;
} trial_t;

// With two workers, the first case ends only if the second worker has done all the others.
static scenario_request_t describe(void *context, size_t index, arena_t *arena)
{
    static const override_t changes[CASE_COUNT] = {
        {"--set", LEVEL, .value = "0"},
        {"--set", LEVEL, .value = "3"},
        {"--set", "seed", .value = "-1"},
        {"--set", "firmware", .value = TEST_IMAGE("wild_jump.elf")},
        {"--set", LEVEL, .value = "1"},
        {"--set", LEVEL, .value = "2"},
    };
    static const override_t longer = {"--set", "duration_s", .value = "0.1"};
    trial_t *trial = context;
    if (index == 4) {
        raise(SIGKILL);
    }
    if (index == CASE_COUNT - 1) {
        *trial->last_has_started = true;
    }
    while (index == 0 && !*trial->last_has_started) {
        usleep(1000);
    }
    scenario_request_t request = {"s.json", .library = BUILD_DIR, .overrides = &longer,
                                  .override_count = 1};
    return request_with(arena, request, &changes[index], 1);
}

static bool collect(void *context, size_t index, const outcome_t *outcome, problem_t *problem)
{
    (void)problem;
    static const status_t expected[CASE_COUNT] = {STATUS_PASSED,    STATUS_FAILED,
                                                  STATUS_BAD_INPUT, STATUS_CRASHED,
                                                  STATUS_BAD_INPUT, STATUS_PASSED};
    trial_t *trial = context;
    cr_assert_eq(outcome->status, expected[index], "%zu: %s", index, outcome->problem.message);
    cr_assert_eq(outcome->has_died, index == 4);
    cr_assert_eq(outcome->verdict_count, outcome->status != STATUS_BAD_INPUT);
    trial->order[trial->count++] = index;
    return true;
}

static trial_t run_trial(bool any_order)
{
    write_swept();
    problem_t problem;
    trial_t trial = {.last_has_started =
                         workers_shared_memory(test_arena(), sizeof(atomic_bool), &problem)};
    cr_assert(cases_run(&(cases_t){&trial, CASE_COUNT, 2, any_order, describe, .collect = collect},
                        &problem));
    cr_assert_eq(trial.count, CASE_COUNT);
    return trial;
}

Test(cases, every_ending_is_an_outcome_in_order_and_a_slow_case_holds_up_no_other, .timeout = 60)
{
    trial_t trial = run_trial(false);
    for (size_t i = 0; i < CASE_COUNT; i++) {
        cr_assert_eq(trial.order[i], i);
    }
}

Test(cases, in_any_order_they_come_as_they_end, .timeout = 60)
{
    cr_assert_eq(run_trial(true).order[0], 1);
}

static void note_job(void *context, worker_job_t job)
{
    ((size_t *)context)[job.slot] = job.index;
}

static bool check_job(void *context, worker_job_t job, problem_t *problem)
{
    cr_assert(!job.death && ((size_t *)context)[job.slot] == job.index);
    return job.index < 19 || FAIL(problem, "enough");
}

Test(cases, a_slot_is_used_again_only_after_its_job_has_been_collected)
{
    problem_t problem;
    size_t *jobs = workers_shared_memory(test_arena(), 4 * sizeof *jobs, &problem);
    workers_t workers = {jobs, 100, 3, 4, note_job, check_job, false};
    cr_assert(!workers_run(&workers, &problem));
    cr_assert_str_eq(problem.message, "enough");
}
