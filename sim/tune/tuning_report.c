#include "sim/tune/tuning_report.h"

#include <inttypes.h>
#include <limits.h>

#include "sim/base/text.h"

#define NUMBER_FORMAT "%.15g"

static const char *goal_name(const goal_t *goal)
{
    return goal->measurement ? goal->measurement : "score";
}

// Positive if these runs got better, and negative if worse.
static int compare(const goal_t *goal, const graded_t *set, size_t first, size_t count)
{
    double before = scores_cost(goal, set->before + first, count);
    double after = scores_cost(goal, set->after + first, count);
    return (after < before) - (after > before);
}

static const char *mean_text(const tuning_t *tuning, score_summary_t summary)
{
    if (summary.without_value > 0) {
        return arena_printf(tuning->study->arena, "%zu void", summary.without_value);
    }
    return arena_printf(tuning->study->arena, tuning->goal.measurement ? "%.5g" : "%.2f",
                        summary.mean);
}

static void print_row(FILE *stream, const tuning_t *tuning, const graded_t *set, size_t first,
                      size_t count, const char *label)
{
    score_summary_t before = scores_summarise(set->before + first, count);
    score_summary_t after = scores_summarise(set->after + first, count);
    fprintf(stream, "%10s %10s %7zu %6zu %5zu  ", mean_text(tuning, before),
            mean_text(tuning, after), before.passed, after.passed, count);
    write_plain(stream, label);
    fputc('\n', stream);
}

static void print_set(FILE *stream, const tuning_t *tuning, const graded_t *set, const char *name)
{
    arena_t *arena = tuning->study->arena;
    const examples_t *examples = &set->examples;
    print_row(stream, tuning, set, 0, examples->count, name);
    for (size_t i = 0; i < examples->count; i += examples->seed_count) {
        const example_t *run = &examples->runs[i];
        const char *seeds = examples->seed_count == 1
                                ? arena_printf(arena, "seed %" PRId64, run->seed)
                                : arena_printf(arena, "seeds %" PRId64 "-%" PRId64, run->seed,
                                               run[examples->seed_count - 1].seed);
        print_row(stream, tuning, set, i, examples->seed_count,
                  arena_printf(arena, "  %s, %s", run->path, seeds));
    }
}

static const char *value_text(arena_t *arena, double value)
{
    return isnan(value) ? "as given" : arena_printf(arena, NUMBER_FORMAT, value);
}

static void print_settings(FILE *stream, const tuning_t *tuning)
{
    const study_t *study = tuning->study;
    fprintf(stream, "%10s %10s  setting\n", "before", "after");
    for (size_t i = 0; i < study->parameter_count; i++) {
        const parameter_t *parameter = &study->parameters[i];
        double best = tuning->best.values[i];
        fprintf(stream, "%10s %10s  ", value_text(study->arena, tuning->present.values[i]),
                value_text(study->arena, best));
        write_plain(stream, parameter->path);
        fprintf(stream, ", from " NUMBER_FORMAT " to " NUMBER_FORMAT, parameter->min,
                parameter->max);
        if (parameter->listed) {
            fprintf(stream, ", among %zu listed values", parameter->listed_count);
        }
        fputs(best == parameter->min || best == parameter->max ? "; at a bound\n" : "\n", stream);
    }
}

static bool same_values(const run_score_t *one, const run_score_t *other, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (one[i].value != other[i].value) {
            return false;
        }
    }
    return true;
}

static void print_conclusion(FILE *stream, const tuning_t *tuning)
{
    const graded_t *training = &tuning->training;
    const graded_t *held_out = &tuning->held_out;
    size_t count = held_out->examples.count;
    if (compare(&tuning->goal, training, 0, training->examples.count) == 0) {
        fputs("No gain: no setting that was tried beats the present one on the training set.\n",
              stream);
        return;
    }
    size_t better = 0;
    size_t worse = 0;
    for (size_t i = 0; i < count; i++) {
        better += compare(&tuning->goal, held_out, i, 1) > 0;
        worse += compare(&tuning->goal, held_out, i, 1) < 0;
    }
    fprintf(stream, "%s on the held-out set: %zu of its %zu runs got better, and %zu worse.\n",
            compare(&tuning->goal, held_out, 0, count) > 0 ? "A gain" : "No gain", better, count,
            worse);
    if (count == training->examples.count &&
        same_values(training->before, held_out->before, count) &&
        same_values(training->after, held_out->after, count)) {
        fputs("But those runs only repeat the training set's results, so they confirm nothing. "
              "--held-out takes other scenarios.\n",
              stream);
    }
}

static size_t count_void(const graded_t *set)
{
    return scores_summarise(set->before, set->examples.count).without_value +
           scores_summarise(set->after, set->examples.count).without_value;
}

void tuning_print(FILE *stream, const tuning_t *tuning)
{
    fprintf(stream, "Tried %zu other setting%s%s for the %s ", tuning->tried_count,
            tuning->tried_count == 1 ? "" : "s",
            tuning->tried_everything ? ", all that there are," : "",
            tuning->goal.is_minimised ? "lowest" : "highest");
    write_plain(stream, goal_name(&tuning->goal));
    fputs(".\n\n", stream);
    print_settings(stream, tuning);
    fprintf(stream, "\n%21s %14s\n%10s %10s %7s %6s %5s\n",
            tuning->goal.measurement ? "mean" : "score", "runs passed", "before", "after", "before",
            "after", "of");
    print_set(stream, tuning, &tuning->training, "training");
    print_set(stream, tuning, &tuning->held_out, "held out");
    fputc('\n', stream);
    if (count_void(&tuning->training) + count_void(&tuning->held_out) > 0) {
        fputs("A run is void if it crashed, was refused, or did not give the measurement.\n",
              stream);
    }
    if (tuning->refused_count > 0) {
        fprintf(stream, "Runs that were refused, and so counted as worst: %zu. The first: ",
                tuning->refused_count);
        write_plain(stream, tuning->refusal.message);
        fputc('\n', stream);
    }
    print_conclusion(stream, tuning);
}

static const char *change_text(const tuning_t *tuning, const graded_t *set)
{
    return arena_printf(tuning->study->arena, "from %s to %s",
                        mean_text(tuning, scores_summarise(set->before, set->examples.count)),
                        mean_text(tuning, scores_summarise(set->after, set->examples.count)));
}

void tuning_write_settings(FILE *stream, const tuning_t *tuning)
{
    const study_t *study = tuning->study;
    scenario_request_t changes =
        request_with_setting(study->arena, (scenario_request_t){0}, study->parameters,
                             study->parameter_count, &tuning->best);
    json_t *root = json_new_object(study->arena, "--out");
    json_put_number(study->arena, root, "format", FORMAT_VERSION);
    json_put_text(study->arena, root, "description",
                  arena_printf(study->arena, "Tuned: %s %s in training, and %s held out",
                               goal_name(&tuning->goal), change_text(tuning, &tuning->training),
                               change_text(tuning, &tuning->held_out)));
    for (size_t i = 0; i < changes.override_count; i++) {
        problem_t none; // each of them has been applied to the scenarios
        override_apply(study->arena, root, &changes.overrides[i], &none);
    }
    json_write(stream, root, INT_MAX);
}
