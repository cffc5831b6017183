#include "sim/tune/score.h"

#include <stdio.h>
#include <string.h>

#include "sim/base/choices.h"

#define HELD_POINTS 90
#define MARGIN_POINTS 10
#define NEAR_MISS_POINTS 50

double score_of_check(const verdict_t *verdict)
{
    if (verdict->passed) {
        return HELD_POINTS +
               MARGIN_POINTS * (isnan(verdict->margin) ? 1 : fmin(verdict->margin, 1));
    }
    // A check that failed inside its limits did so for want of data.
    return verdict->margin < 0 ? NEAR_MISS_POINTS / (1 - verdict->margin) : 0;
}

static bool is_named(const char *measurement, const char *check, const figure_t *figure)
{
    size_t length = strlen(check);
    return strncmp(measurement, check, length) == 0 && measurement[length] == '.' &&
           strcmp(measurement + length + 1, figure->name) == 0;
}

static bool find_measurement(const char *measurement, const outcome_t *outcome, double *value,
                             problem_t *problem)
{
    choices_t choices = {.wanted = measurement};
    size_t found = 0;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        char place[32];
        snprintf(place, sizeof place, "expect[%zu]", i);
        for (size_t j = 0; j < verdict->figure_count; j++) {
            const figure_t *figure = &verdict->figures[j];
            if (is_named(measurement, verdict->name, figure) ||
                is_named(measurement, place, figure)) {
                *value = figure->value;
                found++;
            }
            char name[sizeof verdict->name + sizeof figure->name];
            snprintf(name, sizeof name, "%s.%s", verdict->name, figure->name);
            choices_add(&choices, name);
        }
    }
    if (found == 0) {
        return CHOICES_FAIL(&choices, problem, "%s: has no measurement \"%s\"", outcome->path,
                            measurement);
    }
    return found == 1 ||
           FAIL(problem, "%s: %zu checks have \"%s\"; name them apart, or write expect[N].FIGURE",
                outcome->path, found, measurement);
}

bool goal_value(const goal_t *goal, const outcome_t *outcome, double *value, problem_t *problem)
{
    *value = NAN;
    if (outcome->status == STATUS_CRASHED || outcome->status == STATUS_BAD_INPUT) {
        return true;
    }
    if (goal->measurement) {
        bool ok = find_measurement(goal->measurement, outcome, value, problem);
        *value = isfinite(*value) ? *value : NAN;
        return ok;
    }
    double sum = 0;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        sum += score_of_check(&outcome->verdicts[i]);
    }
    *value = sum / (double)outcome->verdict_count;
    return true;
}
