#include <fnmatch.h>
#include <string.h>

#include "sim/grade/report/changes.h"
#include "sim/grade/report/report.h"
#include "sim/grade/report/words.h"

// A figure has changed if it moves by more than this share of itself, and more than the least
// change of the first kind that fits its name. A harmless edit shifts the instants of the samples,
// which may cost a reading or a beat, and one more message may link in more of a library.
#define MARGIN_SHARE 0.2

static const struct {
    const char *names;
    double least_change;
} kinds[] = {{"*error*", 1},        {"*_s", 2},       {"*_pct", 10}, {"*_beats", 3},
             {"flash_bytes", 2048}, {"*_bytes", 256}, {"*", 1}};

typedef struct {
    arena_t *arena;
    changes_t *changes;
    const card_change_t **link;
    const trial_result_t *trial;
    bool hides[2]; // changes for the better, and for the worse
} comparer_t;

// `count` if the text is not among them.
static size_t index_of(const char *text, const char *const *words, size_t count)
{
    size_t index = 0;
    while (index < count && strcmp(text, words[index]) != 0) {
        index++;
    }
    return index;
}

static const json_t *member_of_kind(const json_t *object, const char *key, json_kind_t kind,
                                    problem_t *problem)
{
    static const char *const words[] = {
        [JSON_STRING] = "a text", [JSON_ARRAY] = "a list", [JSON_OBJECT] = "an object"};
    const json_t *member = json_member(object, key);
    if (!member) {
        (void)JSON_FAIL(problem, object, "has no \"%s\"", key);
    } else if (member->kind != kind) {
        json_mismatch(problem, member, words[kind]);
    }
    return member && member->kind == kind ? member : NULL;
}

// Of a trial or a case.
static bool check_result(const json_t *result, const char *const *statuses, size_t count,
                         problem_t *problem)
{
    const json_t *status = member_of_kind(result, "name", JSON_STRING, problem)
                               ? member_of_kind(result, "status", JSON_STRING, problem)
                               : NULL;
    return status && (index_of(status->text, statuses, count) < count ||
                      JSON_MISMATCH(problem, status, "a status, such as \"passed\""));
}

static bool check_trial(const json_t *trial, problem_t *problem)
{
    const char *const statuses[] = {status_name(STATUS_PASSED), status_name(STATUS_FAILED),
                                    status_name(STATUS_BAD_INPUT), status_name(STATUS_CRASHED)};
    if (!check_result(trial, card_trial_statuses, COUNT_OF(card_trial_statuses), problem) ||
        !member_of_kind(trial, "figures", JSON_OBJECT, problem) ||
        (json_member(trial, "cases") && !member_of_kind(trial, "cases", JSON_ARRAY, problem))) {
        return false;
    }
    JSON_FOR_EACH (figure, json_member(trial, "figures")) {
        if (figure->kind != JSON_NUMBER && figure->kind != JSON_NULL) {
            return JSON_MISMATCH(problem, figure, "a number or null");
        }
    }
    JSON_FOR_EACH (result, json_member(trial, "cases")) {
        if (!check_result(result, statuses, COUNT_OF(statuses), problem)) {
            return false;
        }
    }
    return true;
}

// NONE for NULL, and for a word that is not known.
static certainty_t certainty_of(const json_t *report)
{
    const char *key = json_member_text(report, "certainty");
    certainty_t certainty = key ? CERTAINTY_FOLLOWS : CERTAINTY_NONE;
    while (certainty != CERTAINTY_NONE && strcmp(key, card_certainties[certainty].key) != 0) {
        certainty--;
    }
    return certainty;
}

static bool check_card(const json_t *card, problem_t *problem)
{
    const json_t *format = json_member(card, "format");
    if (!member_of_kind(card, "trials", JSON_ARRAY, problem) ||
        (json_member(card, "found") && !member_of_kind(card, "found", JSON_OBJECT, problem))) {
        return false;
    }
    if (format && (format->kind != JSON_NUMBER || format->number != CARD_FORMAT)) {
        return JSON_MISMATCH(problem, format, "1");
    }
    JSON_FOR_EACH (report, json_member(card, "found")) {
        if (certainty_of(report) == CERTAINTY_NONE) {
            return JSON_FAIL(problem, report, "has no \"certainty\", such as \"follows\"");
        }
    }
    JSON_FOR_EACH (trial, json_member(card, "trials")) {
        if (!check_trial(trial, problem)) {
            return false;
        }
    }
    return true;
}

const json_t *baseline_read(arena_t *arena, const char *path, problem_t *problem)
{
    const json_t *card = json_read_file(arena, path, problem);
    if (card && check_card(card, problem)) {
        return card;
    }
    problem_append(problem, "; a baseline is a file that `vitalrig grade --json` has written");
    return NULL;
}

static void note(comparer_t *comparer, bool is_worse, const char *subject, const char *predicate)
{
    if (comparer->hides[is_worse]) {
        return;
    }
    card_change_t *change = ARENA_NEW(comparer->arena, card_change_t);
    *change =
        (card_change_t){comparer->trial, arena_printf(comparer->arena, "%s %s", subject, predicate),
                        .is_worse = is_worse};
    *comparer->link = change;
    comparer->link = &change->next;
    *(is_worse ? &comparer->changes->worse_count : &comparer->changes->better_count) += 1;
}

static const json_t *find_named(const json_t *list, const char *name)
{
    JSON_FOR_EACH (item, list) {
        if (strcmp(json_member_text(item, "name"), name) == 0) {
            return item;
        }
    }
    return NULL;
}

static bool had_status(const json_t *result, const char *status)
{
    return strcmp(json_member_text(result, "status"), status) == 0;
}

// Whether a reading was often wrong is for the trials to say, so MOVES counts as FOLLOWS.
static void compare_vital(comparer_t *comparer, vital_t vital, certainty_t was, certainty_t is)
{
    const char *name = card_vitals[vital].name;
    if ((was == CERTAINTY_NONE) != (is == CERTAINTY_NONE)) {
        note(comparer, is < was, name, is < was ? "no longer found" : "now found");
    } else if ((was == CERTAINTY_NAMED) != (is == CERTAINTY_NAMED)) {
        note(comparer, is < was, name,
             is < was ? "no longer moves with the truth" : "now moves with the truth");
    }
}

static void compare_case(comparer_t *comparer, const json_t *old, const case_result_t *result)
{
    status_t status = result->outcome->status;
    const char *subject = arena_printf(comparer->arena, "case %s", result->name);
    if (had_status(old, status_name(status))) {
        return;
    }
    if (status == STATUS_CRASHED) {
        note(comparer, true, subject, "now crashes");
    } else if (status == STATUS_PASSED || had_status(old, "passed")) {
        note(comparer, status != STATUS_PASSED, subject,
             status == STATUS_PASSED ? "now passes" : "now fails");
    }
}

static double margin_of(const char *name, double old)
{
    size_t kind = 0;
    while (fnmatch(kinds[kind].names, name, 0) != 0) {
        kind++;
    }
    return fmax(kinds[kind].least_change, MARGIN_SHARE * fabs(old));
}

static const char *figure_text(arena_t *arena, double value)
{
    return isfinite(value) ? arena_printf(arena, fabs(value) < 100 ? "%.3g" : "%.0f", value)
                           : "no figure at all";
}

static void compare_figure(comparer_t *comparer, const json_t *old, const card_figure_t *figure)
{
    arena_t *arena = comparer->arena;
    double was = old->kind == JSON_NUMBER ? old->number : NAN, is = figure->value;
    bool has_both = isfinite(was) && isfinite(is);
    if (has_both ? fabs(is - was) > margin_of(figure->name, was)
                 : !isfinite(was) != !isfinite(is)) {
        note(comparer, has_both ? (is < was) == figure->more_is_better : !isfinite(is),
             arena_printf(arena, "%s: %s", comparer->trial->name, figure->name),
             arena_printf(arena, "went from %s to %s", figure_text(arena, was),
                          figure_text(arena, is)));
    }
}

static void compare_status(comparer_t *comparer, const json_t *old)
{
    static const char *const predicates[] = {"now passes", "now fails", "is now skipped"};
    const trial_result_t *trial = comparer->trial;
    bool passes = trial->status == TRIAL_PASSED;
    if (passes != had_status(old, "passed")) {
        note(comparer, !passes, trial->name, predicates[trial->status]);
    }
}

// What a trial's new status says is not said again. A pass in a skipped trial means nothing.
static void compare_details(comparer_t *comparer, const json_t *old)
{
    const trial_result_t *trial = comparer->trial;
    bool passes = trial->status == TRIAL_PASSED, passed = had_status(old, "passed");
    comparer->hides[false] = (passes && !passed) || trial->status == TRIAL_SKIPPED;
    comparer->hides[true] = passed && !passes;
    for (size_t i = 0; i < trial->case_count; i++) {
        const json_t *result = find_named(json_member(old, "cases"), trial->cases[i].name);
        if (result) {
            compare_case(comparer, result, &trial->cases[i]);
        }
    }
    for (size_t i = 0; i < trial->figure_count; i++) {
        const json_t *figure = json_member(json_member(old, "figures"), trial->figures[i].name);
        if (figure) {
            compare_figure(comparer, figure, &trial->figures[i]);
        }
    }
}

void baseline_compare(arena_t *arena, const json_t *baseline, card_t *card)
{
    changes_t *changes = ARENA_NEW(arena, changes_t);
    changes->baseline = baseline->file;
    comparer_t comparer = {arena, changes, .link = &changes->first};
    const json_t *found = json_member(baseline, "found");
    for (vital_t vital = 0; found && vital < VITAL_COUNT; vital++) {
        compare_vital(&comparer, vital, certainty_of(json_member(found, card_vitals[vital].key)),
                      card->device->reports[vital].certainty);
    }
    // Whole trials come first, since a screen may have no room for all.
    for (int is_detail = 0; is_detail <= 1; is_detail++) {
        for (size_t i = 0; i < card->trial_count; i++) {
            comparer.trial = &card->trials[i];
            const json_t *old = find_named(json_member(baseline, "trials"), comparer.trial->name);
            if (old) {
                (is_detail ? compare_details : compare_status)(&comparer, old);
            }
        }
    }
    card->changes = changes;
    if (changes->worse_count > 0) {
        card->status = status_worse(card->status, STATUS_FAILED);
    } else if (card->status != STATUS_BAD_INPUT) {
        card->status = STATUS_PASSED;
    }
}

const char *changes_of_trial(arena_t *arena, const changes_t *changes, const trial_result_t *trial,
                             bool is_worse)
{
    const char *text = NULL;
    for (const card_change_t *change = changes ? changes->first : NULL; change;
         change = change->next) {
        if (change->trial == trial && change->is_worse == is_worse) {
            text = text ? arena_printf(arena, "%s; %s", text, change->text) : change->text;
        }
    }
    return text;
}
