#include <stdlib.h>

#include "sim/grade/report/changes.h"
#include "sim/grade/report/report.h"
#include "sim/grade/report/words.h"

// Each case takes one line.
#define INLINE_DEPTH 4

// To the end of an object, or of a list if the key is NULL.
static json_t *add(arena_t *arena, json_t *container, const char *key, json_t value)
{
    json_t **link = &container->first;
    while (*link) {
        link = &(*link)->next;
    }
    value.key = key;
    return *link = json_copy(arena, &value);
}

static json_t text(const char *text)
{
    return (json_t){.kind = text ? JSON_STRING : JSON_NULL, .text = text};
}

// To seven digits, which hides the noise of the arithmetic.
static json_t number(double value)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.7g", value);
    return (json_t){.kind = isfinite(value) ? JSON_NUMBER : JSON_NULL,
                    .number = strtod(digits, NULL)};
}

static json_t flag(bool is_set)
{
    return (json_t){.kind = JSON_BOOL, .number = is_set};
}

static json_t found(arena_t *arena, const device_t *device)
{
    json_t vitals = {.kind = JSON_OBJECT};
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const report_t *report = &device->reports[vital];
        if (report->certainty != CERTAINTY_NONE) {
            json_t *item =
                add(arena, &vitals, card_vitals[vital].key, (json_t){.kind = JSON_OBJECT});
            add(arena, item, "where", text(report->where));
            add(arena, item, "signal", text(report->signal));
            add(arena, item, "certainty", text(card_certainties[report->certainty].key));
        }
    }
    return vitals;
}

static json_t cases(arena_t *arena, const trial_result_t *trial)
{
    json_t list = {.kind = JSON_ARRAY};
    for (size_t i = 0; i < trial->case_count; i++) {
        const case_result_t *result = &trial->cases[i];
        json_t *item = add(arena, &list, NULL, (json_t){.kind = JSON_OBJECT});
        add(arena, item, "name", text(result->name));
        add(arena, item, "status", text(status_name(result->outcome->status)));
        add(arena, item, "optional", flag(result->is_optional));
        add(arena, item, "file", text(result->path));
    }
    return list;
}

static json_t trial_of(arena_t *arena, const trial_result_t *trial)
{
    json_t item = {.kind = JSON_OBJECT};
    add(arena, &item, "name", text(trial->name));
    add(arena, &item, "status", text(card_trial_statuses[trial->status]));
    add(arena, &item, "question", text(trial->question));
    add(arena, &item, "answer", text(trial->answer));
    json_t *figures = add(arena, &item, "figures", (json_t){.kind = JSON_OBJECT});
    for (size_t i = 0; i < trial->figure_count; i++) {
        add(arena, figures, trial->figures[i].name, number(trial->figures[i].value));
    }
    if (trial->status == TRIAL_FAILED) {
        add(arena, &item, "cause", text(trial->cause));
        add(arena, &item, "worst_case", text(trial->worst ? trial->worst->name : NULL));
        add(arena, &item, "worst_s", number(trial->worst ? trial->worst_s : NAN));
        add(arena, &item, "command", text(trial->view_command));
    }
    add(arena, &item, "cases", cases(arena, trial));
    return item;
}

static json_t changes_of(arena_t *arena, const changes_t *changes)
{
    json_t object = {.kind = JSON_OBJECT};
    add(arena, &object, "file", text(changes->baseline));
    json_t *worse = add(arena, &object, "worse", (json_t){.kind = JSON_ARRAY});
    json_t *better = add(arena, &object, "better", (json_t){.kind = JSON_ARRAY});
    for (const card_change_t *change = changes->first; change; change = change->next) {
        json_t *item =
            add(arena, change->is_worse ? worse : better, NULL, (json_t){.kind = JSON_OBJECT});
        add(arena, item, "trial", text(change->trial ? change->trial->name : NULL));
        add(arena, item, "change", text(change->text));
    }
    return object;
}

static double simulated_s(const card_t *card)
{
    double sum_s = 0;
    for (size_t i = 0; i < card->trial_count; i++) {
        for (size_t j = 0; j < card->trials[i].case_count; j++) {
            sum_s += card->trials[i].cases[j].outcome->simulated_s;
        }
    }
    return sum_s;
}

void card_write_json(FILE *stream, const card_t *card)
{
    arena_t *arena = arena_create();
    json_t top = {.kind = JSON_OBJECT};
    add(arena, &top, "format", number(CARD_FORMAT));
    add(arena, &top, "name", text(card->device->name));
    add(arena, &top, "status", text(status_name(card->status)));
    add(arena, &top, "passed", flag(card->status == STATUS_PASSED));
    add(arena, &top, "notice", text(CARD_DISCLAIMER));
    // By this key, `test` tells a result from a scenario.
    add(arena, &top, "simulated_s", number(simulated_s(card)));
    add(arena, &top, "setup", text(card->device->setup));
    add(arena, &top, "found", found(arena, card->device));
    add(arena, &top, "trouble", text(card->device->trouble));
    if (card->changes) {
        add(arena, &top, "baseline", changes_of(arena, card->changes));
    }
    json_t *trials = add(arena, &top, "trials", (json_t){.kind = JSON_ARRAY});
    for (size_t i = 0; i < card->trial_count; i++) {
        add(arena, trials, NULL, trial_of(arena, &card->trials[i]));
    }
    json_write(stream, &top, INLINE_DEPTH);
    arena_release(arena);
}
