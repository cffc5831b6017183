#include "sim/runner/run.h"

run_t *run_open(arena_t *arena, const scenario_request_t *request, outcome_t *outcome,
                problem_t *problem)
{
    if (outcome) {
        outcome_begin(outcome, request->path);
    }
    scenario_t *scenario = scenario_load(arena, request, problem);
    return scenario ? run_create(scenario, outcome) : NULL;
}

run_t *run_create(scenario_t *scenario, outcome_t *outcome)
{
    run_t *run = ARENA_NEW(scenario->arena, run_t);
    run->scenario = scenario;
    run->outcome = outcome ? outcome : ARENA_NEW(scenario->arena, outcome_t);
    outcome_begin(run->outcome, scenario->path);
    snprintf(run->outcome->name, sizeof run->outcome->name, "%s", scenario->name);
    return run;
}

void run_skip_unwanted(run_t *run)
{
    if (!run->exports.samples_levels) {
        timeline_skip_unwanted(run->scenario->timeline);
    }
}

// `crash` is NULL unless the firmware crashed.
static void end(run_t *run, int64_t end_ns, const problem_t *crash)
{
    scenario_t *scenario = run->scenario;
    outcome_t *outcome = run->outcome;
    run->has_ended = true;
    outcome->seed = scenario->seed;
    outcome->simulated_s = s_from_ns(end_ns);
    outcome->verdict_count = scenario->check_count;
    for (size_t i = 0; i < scenario->check_count; i++) {
        check_judge(&scenario->checks[i], end_ns, &outcome->verdicts[i]);
        if (outcome->verdicts[i].passed && !crash) {
            check_doubt(&scenario->checks[i], end_ns, &scenario->warnings);
        }
    }
    outcome->warnings = scenario->warnings;
    outcome->drawn = *scenario->drawn;
    outcome->status = outcome_failure_count(outcome) > 0 ? STATUS_FAILED : STATUS_PASSED;
    if (crash) {
        outcome->status = STATUS_CRASHED;
        outcome->problem = *crash;
    }
}

// If the run ends, it does so at `end_ns`.
static void advance(run_t *run, int64_t time_ns, bool is_exact, int64_t end_ns)
{
    rig_t *rig = run->scenario->rig;
    if (run->has_ended) {
        return;
    }
    if (!rig_has_started(rig)) {
        rig_start(rig, run_end_ns(run));
    }
    problem_t crash;
    if (!rig_run_until(rig, time_ns, is_exact, &crash)) {
        end(run, rig_now_ns(rig), &crash);
    } else if (rig_has_ended(rig)) {
        end(run, end_ns, NULL);
    }
}

void run_until(run_t *run, int64_t time_ns)
{
    advance(run, time_ns, false, run_end_ns(run));
}

void run_exactly_until(run_t *run, int64_t time_ns)
{
    advance(run, time_ns, true, run_end_ns(run));
}

const outcome_t *run_to_end(run_t *run)
{
    run_until(run, NEVER_NS);
    return run->outcome;
}

void run_judge_so_far(run_t *run)
{
    const scenario_t *scenario = run->scenario;
    run->outcome->verdict_count = scenario->check_count;
    for (size_t i = 0; !run->has_ended && i < scenario->check_count; i++) {
        check_judge_so_far(&scenario->checks[i], run_now_ns(run), run_end_ns(run),
                           &run->outcome->verdicts[i]);
    }
}

void run_stop(run_t *run)
{
    run_until(run, 0);
    rig_stop(run->scenario->rig);
    advance(run, 0, false, run_now_ns(run));
}

int64_t run_now_ns(const run_t *run)
{
    return run->has_ended ? ns_from_s(run->outcome->simulated_s) : rig_now_ns(run->scenario->rig);
}

int64_t run_end_ns(const run_t *run)
{
    return ns_from_s(run->scenario->duration_s);
}
