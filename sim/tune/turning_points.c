#include "sim/tune/turning_points.h"

#include "sim/study/cases.h"

typedef struct {
    size_t example;
    double value;
    tried_t *answer; // or else
    turn_t *turn;    // the one that it narrows
} question_t;

typedef struct {
    const study_t *study;
    const examples_t *examples;
    turning_points_t *found;
    question_t *questions;
    size_t question_count;
    progress_t progress;
} finder_t;

static double failure_time_s(const verdict_t *verdict)
{
    return isnan(verdict->at_s) ? verdict->to_s : verdict->at_s;
}

static const char *first_failure(arena_t *arena, const outcome_t *outcome)
{
    if (outcome->status == STATUS_CRASHED) {
        return arena_printf(arena, "crash: %s", outcome->problem.message);
    }
    const verdict_t *first = NULL;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        if (!verdict->passed && (!first || failure_time_s(verdict) < failure_time_s(first))) {
            first = verdict;
        }
    }
    return first ? arena_printf(arena, "%s: %s", first->name, first->measured) : NULL;
}

static scenario_request_t describe(void *context, size_t index, arena_t *arena)
{
    const finder_t *finder = context;
    const question_t *question = &finder->questions[index];
    return example_request(arena, finder->study, &finder->examples->runs[question->example],
                           &(setting_t){{question->value}});
}

static bool agree(const tried_t *one, const tried_t *other)
{
    return !one->failure == !other->failure;
}

static bool collect(void *context, size_t index, const outcome_t *outcome, problem_t *problem)
{
    finder_t *finder = context;
    const question_t *question = &finder->questions[index];
    if (outcome->status == STATUS_BAD_INPUT) {
        return FAIL(problem, "%s", outcome->problem.message);
    }
    tried_t tried = {question->value, first_failure(finder->study->arena, outcome)};
    turn_t *turn = question->turn;
    if (turn) {
        *(agree(&tried, &turn->below) ? &turn->below : &turn->above) = tried;
    } else {
        *question->answer = tried;
    }
    return true;
}

static bool answer_questions(finder_t *finder, problem_t *problem)
{
    cases_t cases = {
        .context = finder,
        .count = finder->question_count,
        .worker_count = finder->study->worker_count,
        .describe = describe,
        .collect = collect,
        .progress = &finder->progress,
    };
    return cases_run(&cases, problem);
}

static void ask_across_the_range(finder_t *finder, size_t example)
{
    turning_points_t *found = &finder->found[example];
    double last = NAN;
    for (int i = 0; i < SCANNED_VALUES; i++) {
        double value = parameter_value(finder->study->parameters, (double)i / (SCANNED_VALUES - 1));
        if (value != last) {
            finder->questions[finder->question_count++] =
                (question_t){example, value, .answer = &found->scanned[found->scanned_count++]};
        }
        last = value;
    }
}

static void list_turns(turning_points_t *found)
{
    for (size_t i = 1; i < found->scanned_count; i++) {
        if (!agree(&found->scanned[i - 1], &found->scanned[i])) {
            found->turns[found->turn_count++] = (turn_t){found->scanned[i - 1], found->scanned[i]};
        }
    }
}

// NaN if the two are neighbours.
static double value_between(const parameter_t *parameter, double low, double high)
{
    double middle = parameter_value(
        parameter, (parameter_position(parameter, low) + parameter_position(parameter, high)) / 2);
    middle = middle > low && middle < high ? middle : parameter_next(parameter, low, 1);
    return middle < high ? middle : NAN;
}

static size_t count_halvings(const parameter_t *parameter)
{
    double high = parameter_value(parameter, 1.0 / (SCANNED_VALUES - 1));
    size_t count = 0;
    while (!isnan(high = value_between(parameter, parameter->min, high))) {
        count++;
    }
    return count;
}

static void ask_between_turns(finder_t *finder)
{
    finder->question_count = 0;
    for (size_t example = 0; example < finder->examples->count; example++) {
        for (size_t i = 0; i < finder->found[example].turn_count; i++) {
            turn_t *turn = &finder->found[example].turns[i];
            double value =
                value_between(finder->study->parameters, turn->below.value, turn->above.value);
            if (!isnan(value)) {
                finder->questions[finder->question_count++] =
                    (question_t){example, value, .turn = turn};
            }
        }
    }
}

const turning_points_t *turning_points_find(const study_t *study, const examples_t *examples,
                                            problem_t *problem)
{
    finder_t finder = {
        .study = study,
        .examples = examples,
        .found = ARENA_ARRAY(study->arena, turning_points_t, examples->count),
        .questions = ARENA_ARRAY(study->arena, question_t, (examples->count * SCANNED_VALUES)),
    };
    for (size_t i = 0; i < examples->count; i++) {
        ask_across_the_range(&finder, i);
    }
    size_t planned = finder.question_count + examples->count * count_halvings(study->parameters);
    finder.progress = progress_start((double)planned, "runs");
    bool ok = answer_questions(&finder, problem);
    for (size_t i = 0; i < examples->count; i++) {
        list_turns(&finder.found[i]);
    }
    for (ask_between_turns(&finder); ok && finder.question_count > 0; ask_between_turns(&finder)) {
        ok = answer_questions(&finder, problem);
    }
    progress_clear(&finder.progress);
    return ok ? finder.found : NULL;
}
