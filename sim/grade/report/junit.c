#include "sim/report/junit.h"

#include "sim/grade/report/changes.h"
#include "sim/grade/report/report.h"

static const char *add_line(arena_t *arena, const char *text, const char *lead, const char *line)
{
    return line ? arena_printf(arena, "%s%s%s%s", text, *text ? "\n" : "", lead, line) : text;
}

// Beside a baseline only what got worse fails, so a failure that is known counts as skipped.
static junit_case_t compared(arena_t *arena, const card_t *card, const trial_result_t *trial,
                             junit_case_t plain)
{
    const char *worse = changes_of_trial(arena, card->changes, trial, true);
    const char *lead = add_line(arena, "", "Worse: ", worse);
    bool is_bad = plain.result == JUNIT_FAILURE || plain.result == JUNIT_ERROR;
    if (worse && !is_bad) {
        plain.result = JUNIT_FAILURE;
    } else if (card->changes && !worse && is_bad) {
        plain.result = JUNIT_SKIPPED;
        lead = "It fails, but is no worse than in the baseline.";
    }
    lead = add_line(arena, lead, "Better: ", changes_of_trial(arena, card->changes, trial, false));
    plain.message = add_line(arena, lead, "", *plain.message ? plain.message : NULL);
    return plain;
}

static junit_case_t case_of(arena_t *arena, const trial_result_t *trial)
{
    junit_case_t item = {trial->name, JUNIT_PASSED, trial->answer};
    if (trial->status == TRIAL_SKIPPED) {
        item.result = JUNIT_SKIPPED;
    } else if (trial->status == TRIAL_FAILED) {
        bool has_crashed = trial->worst && trial->worst->outcome->status == STATUS_CRASHED;
        item.result = has_crashed ? JUNIT_ERROR : JUNIT_FAILURE;
        item.message = add_line(arena, item.message, "", trial->cause);
        item.message = add_line(arena, item.message, "", trial->view_command);
    }
    return item;
}

void card_write_junit(FILE *stream, const card_t *card)
{
    arena_t *arena = arena_create();
    const device_t *device = card->device;
    junit_case_t *cases = ARENA_ARRAY(arena, junit_case_t, card->trial_count + 1);
    junit_case_t search = {"discovery", JUNIT_PASSED, ""};
    if (device->trouble) {
        search.result = device->has_crashed ? JUNIT_ERROR : JUNIT_FAILURE;
        search.message = device->trouble;
    }
    // It is a case only when there is something to say of it.
    cases[0] = compared(arena, card, NULL, search);
    size_t count = *cases[0].message != '\0';
    for (const trial_result_t *trial = card->trials; trial < card->trials + card->trial_count;
         trial++) {
        cases[count++] = compared(arena, card, trial, case_of(arena, trial));
    }
    junit_write_cases(stream, device->name, cases, count);
    arena_release(arena);
}
