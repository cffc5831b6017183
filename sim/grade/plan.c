#include "sim/grade/plan.h"

#include <string.h>

#include "sim/bench/bench.h"
#include "sim/document/merge.h"
#include "sim/scenario/millis.h"
#include "sim/timeline/reach.h"

// Discovery saw the device settle on one easy pulse. Trials wait longer than that took.
#define WAIT_FACTOR 1.25
#define WAIT_MARGIN_S 2
#define LEAST_WAIT_S 8

// Trials are written for a device that gives a new value this often. A slower one stretches them.
#define USUAL_PERIOD_S 10

typedef struct {
    double wait_s, scale;
} pace_t;

static bool is_a_time(const char *key)
{
    static const char *const keys[] = {"duration_s", "from_s", "to_s", "at_s", "millis_wraps_at_s"};
    bool found = false;
    for (size_t i = 0; key && i < COUNT_OF(keys); i++) {
        found |= strcmp(key, keys[i]) == 0;
    }
    return found;
}

static void set_pace(json_t *value, pace_t pace)
{
    if (value->kind == JSON_NUMBER && is_a_time(value->key)) {
        value->number = round(1000 * (pace.wait_s + pace.scale * value->number)) / 1000;
    }
    for (json_t *child = value->first; child; child = child->next) {
        set_pace(child, pace);
    }
}

// Drops the checks on vital signs that are not judged or not reported, and gives the rest the
// device's signals. Returns the pace that those reports need.
static pace_t fit_checks(arena_t *arena, const device_t *device, json_t *checks,
                         planned_case_t *planned, bool wanted[VITAL_COUNT])
{
    double ready_s = 0, period_s = 0;
    size_t count = 0;
    for (json_t **link = &checks->first; *link;) {
        json_t *check = *link;
        vital_t vital = trial_vital_named(json_member_text(check, "signal"));
        if (vital < VITAL_COUNT) {
            const report_t *report = &device->reports[vital];
            wanted[vital] |= planned->trial->judges[vital];
            if (!planned->trial->judges[vital] || report->certainty == CERTAINTY_NONE) {
                *link = check->next;
                continue;
            }
            json_member(check, "signal")->text = report->signal;
            if (!json_member(check, "name")) {
                json_put_text(arena, check, "name", trial_vital_names[vital]);
            }
            if (json_member(check, "min_coverage") && !json_member(check, "fresh_s") &&
                2 * report->period_s > USUAL_PERIOD_S) {
                json_put_number(arena, check, "fresh_s", ceil(2 * report->period_s));
            }
            ready_s = fmax(ready_s, report->ready_s);
            period_s = fmax(period_s, report->period_s);
        }
        planned->vitals[count++] = vital;
        link = &check->next;
    }
    double scale = planned->group->time_scale;
    return (pace_t){ceil(scale * fmax(WAIT_FACTOR * ready_s + WAIT_MARGIN_S, LEAST_WAIT_S)),
                    scale * ceil(fmax(period_s / USUAL_PERIOD_S, 1))};
}

// A trial's actions come after those that get the device going.
static void keep_actions(arena_t *arena, const json_t *bench, json_t *overlay)
{
    const json_t *own = json_member(bench, "actions");
    json_t *added = json_member(overlay, "actions");
    if (own && own->first && added) {
        json_t *first = json_copy_members(arena, own)->first, *last = first;
        while (last->next) {
            last = last->next;
        }
        last->next = added->first;
        added->first = first;
    }
}

static void name_case(arena_t *arena, planned_case_t *planned)
{
    const case_group_t *group = planned->group;
    const json_t *value = planned->value;
    const char *label = !value        ? ""
                        : value->text ? value->text
                                      : arena_printf(arena, "%.9g", value->number);
    planned->name = arena_printf(arena, "%s%s%s%s%s", planned->trial->name, group->name ? "-" : "",
                                 group->name ? group->name : "", value ? "-" : "", label);
    const char *during =
        group->during ? group->during : arena_printf(arena, "In %s", planned->name);
    const char *gap = strstr(during, "{}");
    planned->during =
        gap ? arena_printf(arena, "%.*s%s%s", (int)(gap - during), during, label, gap + 2) : during;
}

// Leaves the case without a scenario if none of its checks applies.
static bool compose(arena_t *arena, const device_t *device, planned_case_t *planned,
                    bool wanted[VITAL_COUNT], problem_t *problem)
{
    const case_group_t *group = planned->group;
    const json_t *given = planned->trial->scenario;
    json_t *overlay = json_copy_whole(
        arena, group->scenario ? document_merge(arena, given, group->scenario) : given);
    json_t *checks = json_member(overlay, "expect");
    if (!checks || !checks->first) {
        return JSON_FAIL(problem, given, "needs a check in \"expect\"");
    }
    if (planned->value) {
        override_t change = {json_place(arena, planned->value), group->vary,
                             .json = planned->value};
        if (!override_apply(arena, overlay, &change, problem)) {
            return false;
        }
    }
    pace_t pace = fit_checks(arena, device, checks, planned, wanted);
    if (!checks->first) {
        return true;
    }
    set_pace(overlay, pace);
    keep_actions(arena, device->bench, overlay);
    name_case(arena, planned);
    const json_t *below =
        bench_with(arena, NULL, "{\"format\": 1, \"name\": %s, \"description\": %s}",
                   bench_quote(arena, arena_printf(arena, "%s: %s", device->name, planned->name)),
                   bench_quote(arena, planned->trial->question));
    below = document_merge(arena, document_merge(arena, below, device->bench), below);
    below = bench_with_preset(arena, below);
    json_remove(overlay, "name"); // which marks a file that a later grade may replace
    planned->scenario = document_merge(arena, below, overlay);
    return true;
}

static bool has_needs(const case_group_t *group, scenario_t *bench, reach_t *reach, bool *are_met,
                      problem_t *problem)
{
    *are_met = true;
    JSON_FOR_EACH (need, group->needs) {
        if (strcmp(need->text, "millis()") == 0) {
            *are_met &= millis_is_in(bench->nodes->image);
            continue;
        }
        signal_id_t signal =
            scenario_find_signal(bench, need->text, json_place(bench->arena, need), problem);
        if (signal == NO_SIGNAL) {
            return false;
        }
        *are_met &= reach_from_signal(reach, signal);
    }
    return true;
}

static const char *explain_skip(arena_t *arena, const trial_t *trial, const device_t *device,
                                const bool wanted[VITAL_COUNT])
{
    static const char *const nouns[] = {"heart rate", "beats", "SpO2", "breath rate"};
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        if (wanted[vital] && device->reports[vital].certainty == CERTAINTY_NONE) {
            return arena_printf(arena, "it reports no %s", nouns[vital]);
        }
    }
    return trial->not_applicable ? trial->not_applicable : "it does not apply to this board";
}

static bool has_own_name(const trial_plan_t *plan, const planned_case_t *planned,
                         problem_t *problem)
{
    for (const planned_case_t *other = plan->cases; other != planned; other++) {
        if (strcmp(other->name, planned->name) == 0) {
            return JSON_FAIL(problem, planned->value ? planned->value : planned->trial->scenario,
                             "two cases would be called \"%s\"; give each a \"name\"",
                             planned->name);
        }
    }
    return true;
}

bool plan_trial(arena_t *arena, const trial_t *trial, const device_t *device, scenario_t *bench,
                trial_plan_t *plan, problem_t *problem)
{
    *plan = (trial_plan_t){.cases = ARENA_ARRAY(arena, planned_case_t, MAX_TRIAL_CASES)};
    reach_t *reach = reach_create(bench->arena, bench->timeline);
    bool wanted[VITAL_COUNT] = {false}, has_required = false;
    for (const case_group_t *group = trial->groups; group < trial->groups + trial->group_count;
         group++) {
        bool applies = false;
        if (!has_needs(group, bench, reach, &applies, problem)) {
            return false;
        }
        for (const json_t *value = group->vary ? group->values->first : NULL; applies;
             value = value ? value->next : NULL, applies = value != NULL) {
            planned_case_t *planned = &plan->cases[plan->count];
            *planned = (planned_case_t){trial, group, .value = value};
            if (!compose(arena, device, planned, wanted, problem) ||
                (planned->scenario && !has_own_name(plan, planned, problem))) {
                return false;
            }
            plan->count += planned->scenario != NULL;
            has_required |= planned->scenario && group->role == CASES_REQUIRED;
        }
    }
    if (!has_required) {
        *plan = (trial_plan_t){.why_none = explain_skip(arena, trial, device, wanted)};
    }
    return true;
}
