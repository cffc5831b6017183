#include "sim/cli/test_variants.h"

#include <inttypes.h>

#include "sim/cli/arguments.h"
#include "sim/runner/run.h"
#include "sim/scenario/fields.h"

// Judging a check takes longer than a step of the run.
#define JUDGING_PERIOD_NS NS_PER_S

// The scenario as its files and options give it. NULL if that is bad input, which loading reports.
static const json_t *peek(arena_t *arena, const scenario_request_t *request)
{
    return document_read(&(document_reader_t){.arena = arena}, request, &(problem_t){""});
}

// Negative for a bad one.
static int64_t seed_of(const json_t *document)
{
    const field_t *field = fields_find(scenario_fields, "seed");
    const json_t *seed = json_member(document, "seed");
    problem_t ignored;
    if (!document || (seed && !field_check_number(field, seed, &ignored))) {
        return -1;
    }
    return (int64_t)(seed ? seed->number : field->fallback);
}

static int64_t seed_in_file(arena_t *arena, scenario_request_t request)
{
    request.override_count = 0;
    return seed_of(peek(arena, &request));
}

static void add_override(arena_t *arena, scenario_request_t *request, option_id_t option,
                         const char *path, const char *value)
{
    override_t override = {option_table[option].name, path, .value = value};
    *request = request_with(arena, *request, &override, 1);
}

static void kill_sensors(arena_t *arena, scenario_request_t *request, const json_t *document)
{
    if (json_member(document, "board")) {
        add_override(arena, request, OPTION_DEAD_SENSOR, "board.dead_sensor", "true");
    }
    JSON_FOR_EACH (node, json_member(document, "nodes")) {
        if (node->key && json_member(node, "board")) {
            add_override(arena, request, OPTION_DEAD_SENSOR,
                         arena_printf(arena, "nodes.%s.board.dead_sensor", node->key), "true");
        }
    }
}

// An empty reason takes back the one that a file has inherited.
static bool is_given(const char *reason)
{
    return reason && *reason;
}

static void skip(outcome_t *outcome, const char *lead, const char *reason)
{
    outcome->status = STATUS_PASSED;
    outcome->is_skipped = true;
    outcome->verdict_count = 0;
    problem_set(&outcome->problem, "%s%s", lead, reason);
}

// On the run as a whole. It takes the place of the last check's if there is no room.
static verdict_t *add_verdict(outcome_t *outcome, const char *name, bool passed)
{
    outcome->verdict_count += outcome->verdict_count < MAX_CHECKS;
    verdict_t *verdict = &outcome->verdicts[outcome->verdict_count - 1];
    *verdict = (verdict_t){.passed = passed, .to_s = outcome->simulated_s};
    snprintf(verdict->name, sizeof verdict->name, "%s", name);
    outcome->status = status_worse(outcome->status, passed ? STATUS_PASSED : STATUS_FAILED);
    return verdict;
}

// Returns whether a check fails, and gives the first that does.
static bool run_to_failure(run_t *run, verdict_t *failure)
{
    outcome_t *outcome = run->outcome;
    while (!run->has_ended) {
        run_until(run, run_now_ns(run) + JUDGING_PERIOD_NS);
        run_judge_so_far(run);
        outcome->simulated_s = s_from_ns(run_now_ns(run));
        for (size_t i = 0; i < outcome->verdict_count; i++) {
            *failure = outcome->verdicts[i];
            if (failure->is_settled && !failure->passed) {
                return true;
            }
        }
    }
    return false;
}

// A scenario that says it needs no pulse runs too, so that the excuse cannot outlive its truth.
static void run_with_dead_sensor(run_t *run)
{
    const scenario_t *scenario = run->scenario;
    outcome_t *outcome = run->outcome;
    verdict_t failure;
    bool has_failed = run_to_failure(run, &failure);
    // These would be about the dead sensor, and not about the scenario.
    outcome->warnings.count = 0;
    outcome->verdict_count = 0;
    if (outcome->status == STATUS_CRASHED) {
        return;
    }
    outcome->status = STATUS_PASSED;
    bool is_excused = is_given(scenario->needs_no_pulse);
    if (is_excused && !has_failed) {
        skip(outcome, "needs no pulse: ", scenario->needs_no_pulse);
        return;
    }
    verdict_t *verdict = add_verdict(outcome, "with a dead sensor", has_failed && !is_excused);
    verdict_expected(verdict, is_excused ? "all checks to hold, as \"needs_no_pulse\" says"
                                         : "a check to fail, or a reason in \"needs_no_pulse\"");
    if (has_failed) {
        verdict_measured(verdict, "\"%s\" failed: %s", failure.name, failure.measured);
    } else {
        verdict_measured(verdict, "all checks held");
    }
}

static void run_variant(run_t *run, test_variant_t variant)
{
    const scenario_t *scenario = run->scenario;
    outcome_t *outcome = run->outcome;
    run_skip_unwanted(run);
    if (variant.has_dead_sensor && scenario->check_count > 0) {
        run_with_dead_sensor(run);
        return;
    }
    run_to_end(run);
    if (variant.fails_on_warning && outcome->warnings.count > 0) {
        verdict_t *verdict = add_verdict(outcome, "warnings", false);
        verdict_expected(verdict, "none");
        verdict_measured(verdict, "%zu", outcome->warnings.count);
    }
    if (outcome->status == STATUS_PASSED && scenario->check_count == 0) {
        skip(outcome, "has no checks", "");
    }
}

void test_variant_run(test_variant_t variant, scenario_request_t request, outcome_t *outcome)
{
    arena_t arena = {0};
    const json_t *document = peek(&arena, &request);
    outcome->seed = seed_of(document);
    if (outcome->seed >= 0 && variant.seed_offset > 0) {
        outcome->seed += variant.seed_offset;
        add_override(&arena, &request, OPTION_SEEDS, "seed",
                     arena_printf(&arena, "%" PRId64, outcome->seed));
    }
    if (variant.has_dead_sensor) {
        kill_sensors(&arena, &request, document);
    }

    run_t *run = run_open(&arena, &request, outcome, &outcome->problem);
    const scenario_t *scenario = run ? run->scenario : NULL;
    if (run && scenario->is_partial) {
        skip(outcome, "", "");
    } else if (run && is_given(scenario->tied_to_seed) &&
               scenario->seed != seed_in_file(&arena, request)) {
        skip(outcome, "is tied to its seed: ", scenario->tied_to_seed);
    } else if (run) {
        run_variant(run, variant);
    }
    arena_release(&arena);
}
