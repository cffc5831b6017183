#include "sim/tune/tuning.h"

#include <string.h>

#include "sim/study/cases.h"
#include "sim/tune/search.h"

#define COST_WITHOUT_VALUE 1e200

typedef struct {
    tuning_t *tuning;
    progress_t progress;
    double best_cost;

    // The batch that is running: each of the settings on each of the examples.
    const examples_t *examples;
    const setting_t *settings;
    run_score_t *scores; // of one setting
    double *costs;       // NULL outside the search
} tuner_t;

score_summary_t scores_summarise(const run_score_t *scores, size_t count)
{
    score_summary_t summary = {0};
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        summary.passed += scores[i].passed;
        summary.without_value += isnan(scores[i].value) != 0;
        sum += isnan(scores[i].value) ? 0 : scores[i].value;
    }
    summary.mean =
        count > summary.without_value ? sum / (double)(count - summary.without_value) : NAN;
    return summary;
}

double scores_cost(const goal_t *goal, const run_score_t *scores, size_t count)
{
    score_summary_t summary = scores_summarise(scores, count);
    if (summary.without_value > 0) {
        return COST_WITHOUT_VALUE * (double)summary.without_value;
    }
    return goal->is_minimised ? summary.mean : -summary.mean;
}

static scenario_request_t describe(void *context, size_t index, arena_t *arena)
{
    const tuner_t *tuner = context;
    size_t count = tuner->examples->count;
    return example_request(arena, tuner->tuning->study, &tuner->examples->runs[index % count],
                           &tuner->settings[index / count]);
}

static void weigh_candidate(tuner_t *tuner, size_t candidate)
{
    tuning_t *tuning = tuner->tuning;
    size_t count = tuner->examples->count;
    tuner->costs[candidate] = scores_cost(&tuning->goal, tuner->scores, count);
    tuning->tried_count++;
    if (tuner->costs[candidate] < tuner->best_cost) {
        tuner->best_cost = tuner->costs[candidate];
        tuning->best = tuner->settings[candidate];
        memcpy(tuning->training.after, tuner->scores, count * sizeof(run_score_t));
    }
}

static bool collect(void *context, size_t index, const outcome_t *outcome, problem_t *problem)
{
    tuner_t *tuner = context;
    tuning_t *tuning = tuner->tuning;
    size_t count = tuner->examples->count;
    if (outcome->status == STATUS_BAD_INPUT) {
        if (tuner->scores == tuning->training.before || tuner->scores == tuning->held_out.before) {
            return FAIL(problem, "%s", outcome->problem.message);
        }
        if (tuning->refused_count++ == 0) {
            tuning->refusal = outcome->problem;
        }
    }
    run_score_t *score = &tuner->scores[index % count];
    score->passed = outcome->status == STATUS_PASSED;
    if (!goal_value(&tuning->goal, outcome, &score->value, problem)) {
        return false;
    }
    if (tuner->costs && index % count == count - 1) {
        weigh_candidate(tuner, index / count);
    }
    return true;
}

static bool run_batch(tuner_t *tuner, size_t setting_count, problem_t *problem)
{
    cases_t cases = {
        .context = tuner,
        .count = setting_count * tuner->examples->count,
        .worker_count = tuner->tuning->study->worker_count,
        .describe = describe,
        .collect = collect,
        .progress = &tuner->progress,
    };
    return cases_run(&cases, problem);
}

static bool grade(tuner_t *tuner, const examples_t *examples, const setting_t *setting,
                  run_score_t *scores, problem_t *problem)
{
    tuner->examples = examples;
    tuner->settings = setting;
    tuner->scores = scores;
    tuner->costs = NULL;
    return run_batch(tuner, 1, problem);
}

static bool evaluate(void *context, const setting_t *settings, size_t count, double *costs,
                     problem_t *problem)
{
    tuner_t *tuner = context;
    tuner->settings = settings;
    tuner->costs = costs;
    return run_batch(tuner, count, problem);
}

static run_score_t *new_scores(const tuning_t *tuning, const graded_t *set)
{
    return ARENA_ARRAY(tuning->study->arena, run_score_t, set->examples.count);
}

// Until a setting does better, what comes after is what was there before.
static bool grade_as_written(tuner_t *tuner, graded_t *set, problem_t *problem)
{
    setting_t untouched;
    for (size_t i = 0; i < MAX_PARAMETERS; i++) {
        untouched.values[i] = NAN;
    }
    set->before = new_scores(tuner->tuning, set);
    set->after = new_scores(tuner->tuning, set);
    bool ok = grade(tuner, &set->examples, &untouched, set->before, problem);
    memcpy(set->after, set->before, set->examples.count * sizeof(run_score_t));
    return ok;
}

bool tuning_run(tuning_t *tuning, problem_t *problem)
{
    graded_t *training = &tuning->training;
    graded_t *held_out = &tuning->held_out;
    tuner_t tuner = {.tuning = tuning};
    search_t search = {
        .parameters = tuning->study->parameters,
        .parameter_count = tuning->study->parameter_count,
        .start = tuning->present,
        .budget = tuning->budget,
        .seed = (uint64_t)training->examples.runs[0].seed,
        .context = &tuner,
        .evaluate = evaluate,
    };
    size_t setting_count = search_setting_count(&search);
    tuning->tried_everything = setting_count <= tuning->budget;
    tuning->best = tuning->present;
    size_t planned = (1 + (tuning->tried_everything ? setting_count : tuning->budget)) *
                         training->examples.count +
                     2 * held_out->examples.count;
    tuner.progress = progress_start((double)planned, "runs");

    // The held-out set goes first only so that a mistake in it shows before the long part.
    bool ok =
        grade_as_written(&tuner, held_out, problem) && grade_as_written(&tuner, training, problem);
    if (ok) {
        tuner.scores = new_scores(tuning, training);
        tuner.best_cost = scores_cost(&tuning->goal, training->before, training->examples.count);
        search.start_cost = tuner.best_cost;
        ok = search_run(&search, problem) &&
             grade(&tuner, &held_out->examples, &tuning->best, held_out->after, problem);
    }
    progress_clear(&tuner.progress);
    return ok;
}
