#include "sim/grade/judge.h"

#include <errno.h>
#include <string.h>

#include "sim/base/text.h"
#include "sim/grade/cause.h"
#include "sim/grade/figures.h"

// The viewer pauses this long after a failure, so that it lies inside the window.
#define SHOWN_AFTER_S 2

// A check of a case that went wrong.
typedef struct {
    size_t case_index, check_index;
    double severity; // below 0 for none
} fault_t;

// The readings that each vital sign's `tracks` check looked at.
static void add_comparisons(const planned_case_t *planned, const evidence_t *evidence,
                            case_result_t *result)
{
    for (size_t i = 0; i < evidence->outcome.verdict_count; i++) {
        const verdict_t *verdict = &evidence->outcome.verdicts[i];
        vital_t vital = planned->vitals[i];
        if (vital == VITAL_COUNT || strcmp(verdict->check, "tracks") != 0) {
            continue;
        }
        const kept_readings_t *kept = &evidence->readings[vital];
        result->comparisons[vital] = kept->items;
        result->comparison_counts[vital] = 0;
        for (const comparison_t *item = kept->items; item < kept->items + kept->count; item++) {
            result->comparisons[vital] += item->time_s < verdict->from_s;
            result->comparison_counts[vital] +=
                item->time_s >= verdict->from_s && item->time_s < verdict->to_s;
        }
    }
}

// The control case that fails the same check, if there is one.
static const planned_case_t *excuse_for(const tried_t *tried, const verdict_t *verdict)
{
    for (size_t i = 0; i < tried->plan->count; i++) {
        const outcome_t *outcome = &tried->evidence[i].outcome;
        bool is_control = tried->plan->cases[i].group->role == CASES_CONTROL;
        for (size_t check = 0; is_control && check < outcome->verdict_count; check++) {
            const verdict_t *same = &outcome->verdicts[check];
            if (!same->passed && strcmp(same->name, verdict->name) == 0) {
                return &tried->plan->cases[i];
            }
        }
    }
    return NULL;
}

// The first failed check without an excuse. A crash is the worst, and wrong readings show more than
// none.
static fault_t fault_of(const tried_t *tried, size_t index, const planned_case_t **excuse)
{
    const outcome_t *outcome = &tried->evidence[index].outcome;
    fault_t fault = {index, .severity = outcome->status == STATUS_CRASHED ? INFINITY : -1};
    for (size_t i = outcome->verdict_count; i-- > 0;) {
        const verdict_t *verdict = &outcome->verdicts[i];
        const planned_case_t *control = verdict->passed ? NULL : excuse_for(tried, verdict);
        if (control) {
            *excuse = control;
        } else if (!verdict->passed) {
            fault.check_index = i;
            fault.severity = fmax(fault.severity, fmax(-verdict->margin, 0));
        }
    }
    return fault;
}

// A constant is right on a steady pulse of its own rate, and a metronome nearly so.
static bool rests_on_names_alone(const tried_t *tried)
{
    for (size_t i = 0; i < tried->plan->count; i++) {
        for (size_t check = 0; check < tried->evidence[i].outcome.verdict_count; check++) {
            vital_t vital = tried->plan->cases[i].vitals[check];
            if (vital == VITAL_COUNT ||
                tried->device->reports[vital].certainty != CERTAINTY_NAMED) {
                return false;
            }
        }
    }
    return true;
}

static void fail(arena_t *arena, const tried_t *tried, fault_t fault, trial_result_t *result)
{
    size_t index = fault.case_index;
    const evidence_t *evidence = &tried->evidence[index];
    cause_t cause =
        cause_find(arena, &tried->plan->cases[index], tried->device, evidence, fault.check_index);
    double duration_s = json_member(tried->plan->cases[index].scenario, "duration_s")->number;
    result->status = TRIAL_FAILED;
    result->worst = &result->cases[index];
    result->cause = cause.sentence;
    result->worst_vital = cause.vital;
    result->worst_s = cause.at_s;
    result->view_command = arena_printf(
        arena, "%s view %s --at %.9g%s", shell_word(arena, program_invocation_name),
        shell_word(arena, tried->paths[index]), fmin(ceil(cause.at_s) + SHOWN_AFTER_S, duration_s),
        tried->needs_plugins ? " --allow-plugins" : "");
}

static void skip(trial_result_t *result, const char *reason)
{
    result->status = TRIAL_SKIPPED;
    result->answer = reason;
    result->figure_count = 0;
}

void judge_trial(arena_t *arena, const tried_t *tried, trial_result_t *result)
{
    const trial_plan_t *plan = tried->plan;
    case_result_t *cases = ARENA_ARRAY(arena, case_result_t, plan->count);
    double required = 0, passed = 0, excused = 0;
    fault_t worst = {.severity = -1};
    const planned_case_t *excuse = NULL;
    for (size_t i = 0; i < plan->count; i++) {
        const planned_case_t *planned = &plan->cases[i];
        const outcome_t *outcome = &tried->evidence[i].outcome;
        cases[i] = (case_result_t){planned->name, tried->paths[i], outcome,
                                   .is_optional = planned->group->role != CASES_REQUIRED};
        add_comparisons(planned, &tried->evidence[i], &cases[i]);
        if (!cases[i].is_optional) {
            fault_t fault = fault_of(tried, i, &excuse);
            worst = fault.severity > worst.severity ? fault : worst;
            required++;
            passed += outcome->status == STATUS_PASSED;
            excused += outcome->status != STATUS_PASSED && fault.severity < 0;
        }
    }
    result->cases = cases;
    result->case_count = plan->count;
    figures_take(arena, plan, tried->evidence, result);

    double needed = ceil(plan->cases->trial->min_passed_pct * required / 100);
    if (isinf(worst.severity) || passed + excused < needed) {
        fail(arena, tried, worst, result);
    } else if (excuse && passed < needed) {
        skip(result, arena_printf(arena, "it fails as well %s", excuse->during));
    } else if (rests_on_names_alone(tried)) {
        skip(result, "a reading that does not follow the truth passes by chance");
    }
}
