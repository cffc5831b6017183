#include "sim/grade/figures.h"

#include <stdlib.h>
#include <string.h>

// What one case gives to a figure.
typedef struct {
    double value;
    bool passed;
} sample_t;

static int by_value(const void *one, const void *other)
{
    double difference = ((const sample_t *)one)->value - ((const sample_t *)other)->value;
    return (difference > 0) - (difference < 0);
}

// An end of the longest run of passing values. A pass beyond a failure is luck, and not a range.
static double end_of_passes(sample_t *samples, size_t count, bool is_highest)
{
    qsort(samples, count, sizeof *samples, by_value);
    size_t longest = 0, length = 0;
    double end = NAN;
    for (size_t i = 0; i < count; i++) {
        length = samples[i].passed ? length + 1 : 0;
        if (length > 0 && length >= longest) {
            longest = length;
            end = samples[is_highest ? i : i + 1 - length].value;
        }
    }
    return end;
}

// The most or the least is unknown if one case has no value. Sums and means are of those that do.
static double take(take_t how, sample_t *samples, size_t count)
{
    double most = NAN, least = NAN, sum = 0, known = 0, passed = 0;
    for (const sample_t *sample = samples; sample < samples + count; sample++) {
        most = fmax(most, sample->value);
        least = fmin(least, sample->value);
        sum += isnan(sample->value) ? 0 : sample->value;
        known += !isnan(sample->value);
        passed += sample->passed;
    }
    switch (how) {
    case TAKE_MOST:
        return known == (double)count ? most : NAN;
    case TAKE_LEAST:
        return known == (double)count ? least : NAN;
    case TAKE_MEAN:
        return known > 0 ? sum / known : NAN;
    case TAKE_SUM:
        return known > 0 ? sum : NAN;
    case TAKE_PASSED:
        return passed;
    case TAKE_CASES:
        return (double)count;
    default:
        return end_of_passes(samples, count, how == TAKE_HIGHEST_PASSED);
    }
}

static size_t collect(const trial_plan_t *plan, const evidence_t *evidence, size_t figure,
                      sample_t *samples)
{
    size_t count = 0;
    for (size_t i = 0; i < plan->count; i++) {
        const planned_case_t *planned = &plan->cases[i];
        const figure_rule_t *rule = &planned->trial->figures[figure];
        const char *name = planned->group->name;
        bool is_chosen = rule->cases ? name && strcmp(name, rule->cases) == 0
                                     : planned->group->role != CASES_CONTROL;
        bool is_numbered = planned->value && planned->value->kind == JSON_NUMBER;
        bool has_value =
            rule->of ? evidence[i].has_figure[figure] : is_numbered || rule->take <= TAKE_CASES;
        if (is_chosen && has_value) {
            double value = is_numbered ? planned->value->number : NAN;
            samples[count++] = (sample_t){rule->of ? evidence[i].figures[figure] : value,
                                          evidence[i].outcome.status == STATUS_PASSED};
        }
    }
    return count;
}

// Two digits say enough, but whole numbers stay whole.
static void append_number(problem_t *text, double value)
{
    int decimals = fabs(value) >= 10 ? 0 : fabs(value) >= 0.1 ? 1 : 2;
    double scale = pow(10, decimals);
    problem_append(text, "%.9g", round(value * scale) / scale + 0.0);
}

// False if the words name a figure that has no value.
static bool fill_in(problem_t *text, const char *words, const card_figure_t *own,
                    const trial_result_t *result)
{
    for (const char *close; *words; words++) {
        if (*words != '{' || !(close = strchr(words, '}'))) {
            problem_append(text, "%c", *words);
            continue;
        }
        size_t length = (size_t)(close - words) - 1;
        double value = length == 0 ? own->value : NAN;
        for (size_t i = 0; i < result->figure_count; i++) {
            const char *name = result->figures[i].name;
            if (strlen(name) == length && strncmp(name, words + 1, length) == 0) {
                value = result->figures[i].value;
            }
        }
        if (isnan(value)) {
            return false;
        }
        append_number(text, value);
        words = close;
    }
    return true;
}

void figures_take(arena_t *arena, const trial_plan_t *plan, const evidence_t *evidence,
                  trial_result_t *result)
{
    const trial_t *trial = plan->cases->trial;
    card_figure_t *figures = ARENA_ARRAY(arena, card_figure_t, trial->figure_count + 1);
    const figure_rule_t *rules[MAX_TRIAL_FIGURES];
    size_t count = 0;
    for (size_t i = 0; i < trial->figure_count; i++) {
        const figure_rule_t *rule = &trial->figures[i];
        sample_t samples[MAX_TRIAL_CASES];
        size_t sample_count = collect(plan, evidence, i, samples);
        if (sample_count > 0) {
            double value = rule->times * take((take_t)rule->take, samples, sample_count);
            rules[count] = rule;
            figures[count++] = (card_figure_t){rule->name, value, rule->more_is_better};
        }
    }
    result->figures = figures;
    result->figure_count = count;

    problem_t answer = {""};
    for (size_t i = 0; i < count; i++) {
        problem_t words = {""};
        const char *clause = rules[i]->says && fill_in(&words, rules[i]->says, &figures[i], result)
                                 ? words.message
                                 : rules[i]->otherwise;
        if (clause) {
            problem_append(&answer, "%s%s", answer.message[0] ? "; " : "", clause);
        }
    }
    if (!answer.message[0]) {
        size_t passed = 0;
        for (size_t i = 0; i < plan->count; i++) {
            passed += evidence[i].outcome.status == STATUS_PASSED;
        }
        problem_set(&answer, "cases passed: %zu of %zu", passed, plan->count);
    }
    result->answer = arena_printf(arena, "%s", answer.message);
}
