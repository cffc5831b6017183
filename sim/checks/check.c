#include "sim/checks/check.h"

#include <stdio.h>

extern const check_type_t count_check, first_check, range_check, tracks_check, settles_check,
    matches_check, text_check, picture_check;

const check_type_t *const check_types[] = {
    &count_check,   &first_check, &range_check,   &tracks_check, &settles_check,
    &matches_check, &text_check,  &picture_check, NULL,
};

const field_t check_fields[] = {
    {NESTED_FIELD("check"), .required = true, .help = "the kind of check"},
    {.name = "signal",
     .offset = offsetof(check_t, signal_name),
     .kind = FIELD_TEXT,
     .required = true,
     .help = "the name of the signal to check"},
    {FIELD(check_t, name, TEXT), .help = "what reports call it"},
    {FIELD(check_t, from_s, NUMBER), .unit = "s", .max = MAX_TIME_S,
     .help = "it looks from this time on"},
    {FIELD(check_t, to_s, NUMBER), .unit = "s", .max = MAX_TIME_S, .fallback = NAN,
     .help = "and until just before this one; by default, to the end"},
    {FIELD(check_t, except, VALUES), .is_on_off = true, .max = 1, .fallback = NAN,
     .help = "the stretches in which this is on are left out"},
    {0},
};

// Asks for the level, since the changes of one instant are reported in no particular order.
bool check_leaves_out(const check_t *check, int64_t time_ns)
{
    return check->except != NO_SIGNAL &&
           reads_on(timeline_level(check->timeline, check->except, time_ns));
}

bool check_covers(const check_t *check, int64_t time_ns)
{
    return time_ns >= check->from_ns && time_ns < check->to_ns && !check_leaves_out(check, time_ns);
}

static int64_t left_out_by_ns(const check_t *check, int64_t time_ns)
{
    int64_t span_ns =
        earlier_ns(time_ns, check->to_ns) - later_ns(check->switched_ns, check->from_ns);
    return check->left_out_ns + (check->is_leaving_out && span_ns > 0 ? span_ns : 0);
}

int64_t check_clock_ns(const check_t *check, int64_t time_ns)
{
    return time_ns - left_out_by_ns(check, time_ns);
}

int64_t check_covered_ns(const check_t *check, int64_t time_ns)
{
    return later_ns(earlier_ns(time_ns, check->to_ns) - check->from_ns, 0) -
           left_out_by_ns(check, time_ns);
}

bool check_is_event(const check_t *check, const change_t *change, signal_id_t signal)
{
    return change->signal == signal && change->is_event && check_covers(check, change->time_ns);
}

accrual_t check_accrual(const check_t *check)
{
    return timeline_meaning(check->timeline, check->signal)->accrual;
}

bool check_limits_in_order(double min, double max, problem_t *problem)
{
    return !(min > max) || FAIL(problem, "its lower limit, %g, is above its upper, %g", min, max);
}

unit_suffix_t check_unit(const check_t *check, signal_id_t signal)
{
    const char *unit = timeline_signal(check->timeline, signal)->unit;
    unit_suffix_t suffix;
    snprintf(suffix.text, sizeof suffix.text, "%s%s", *unit ? " " : "", unit);
    return suffix;
}

static bool has_readings(const check_t *check)
{
    return timeline_signal(check->timeline, check->signal)->kind == SIGNAL_READING;
}

static void pass_change(void *context, const change_t *change)
{
    check_t *check = context;
    if (change->signal == check->except) {
        check->left_out_ns = left_out_by_ns(check, change->time_ns);
        check->switched_ns = change->time_ns;
        check->is_leaving_out = reads_on(change->value);
    }
    if (check->type->changed) {
        check->type->changed(check->self, check, change);
    }
    // A held value is weighed at each step. Passing its changes too shows pulses between steps.
    if (check->type->value && change->signal == check->signal &&
        check_covers(check, change->time_ns)) {
        check->type->value(check->self, check, change->time_ns, change->value, has_readings(check));
    }
}

static void pass_level(void *context, int64_t time_ns)
{
    check_t *check = context;
    double level = timeline_level(check->timeline, check->signal, time_ns);
    if (check_covers(check, time_ns) && !isnan(level)) {
        check->type->value(check->self, check, time_ns, level,
                           s_from_ns(time_ns - check->sampled_ns));
    }
    check->sampled_ns = time_ns;
}

bool check_start(check_t *check, arena_t *arena, problem_t *problem)
{
    if (check->from_s >= check->to_s) {
        return FAIL(problem, "from_s, %g, must be before to_s, %g", check->from_s, check->to_s);
    }
    check->from_ns = ns_from_s(check->from_s);
    check->to_ns = isnan(check->to_s) ? NEVER_NS : ns_from_s(check->to_s);
    bool samples_levels = check->type->value && !has_readings(check);
    timeline_listen(check->timeline, (listener_t){check, pass_change,
                                                  .stepped = samples_levels ? pass_level : NULL});
    return check->type->start(check->self, check, arena, problem);
}

static check_t as_of(const check_t *check, int64_t now_ns)
{
    check_t so_far = *check;
    so_far.judged_ns = now_ns;
    so_far.to_ns = earlier_ns(check->to_ns, now_ns);
    return so_far;
}

static void judge_what_is_left(const check_t *check, verdict_t *verdict)
{
    int64_t left_out_ns = left_out_by_ns(check, check->to_ns);
    double share = (double)left_out_ns / (double)later_ns(check->to_ns - check->from_ns, 1);
    verdict_figure(verdict, "left_out_s", s_from_ns(left_out_ns));
    if (share < 1) {
        verdict_measured(verdict, "; %.4g s left out (%.3g %%)", s_from_ns(left_out_ns),
                         100 * share);
        return;
    }
    verdict->passed = verdict->is_settled = false;
    verdict->margin = verdict->at_s = NAN;
    verdict->measured[0] = '\0';
    verdict_measured(verdict, "nothing: all %.9g s were left out", s_from_ns(left_out_ns));
}

void check_judge_so_far(const check_t *check, int64_t now_ns, int64_t run_end_ns,
                        verdict_t *verdict)
{
    *verdict = (verdict_t){.margin = NAN, .at_s = NAN};
    snprintf(verdict->check, sizeof verdict->check, "%s", check->type->name);
    snprintf(verdict->signal, sizeof verdict->signal, "%s", check->signal_name);
    if (check->name) {
        snprintf(verdict->name, sizeof verdict->name, "%s", check->name);
    } else {
        snprintf(verdict->name, sizeof verdict->name, "%s %s", verdict->check, verdict->signal);
    }

    int64_t to_ns = earlier_ns(check->to_ns, run_end_ns);
    verdict->from_s = check->from_s;
    verdict->to_s = fmax(check->from_s, s_from_ns(to_ns));
    check_t so_far = as_of(check, now_ns);
    so_far.to_ns = earlier_ns(to_ns, now_ns);
    check->type->judge(check->self, &so_far, verdict);
    if (check->except != NO_SIGNAL) {
        judge_what_is_left(&so_far, verdict);
    }

    int64_t last_partner_ns = to_ns + verdict->pairing.max_lag_ns + verdict->pairing.within_ns;
    verdict->is_settled |= now_ns >= earlier_ns(last_partner_ns, run_end_ns);
}

void check_judge(const check_t *check, int64_t run_end_ns, verdict_t *verdict)
{
    check_judge_so_far(check, run_end_ns, run_end_ns, verdict);
    const char *silence = timeline_meaning(check->timeline, check->signal)->silence;
    if (!verdict->passed && silence) {
        verdict_measured(verdict, " (%s)", silence);
    }
    if (check->from_ns >= run_end_ns) {
        verdict->passed = false;
        verdict->margin = NAN;
        verdict->measured[0] = '\0';
        verdict_measured(verdict, "nothing: the run ended at %.9g s", s_from_ns(run_end_ns));
    }
}

void check_doubt(const check_t *check, int64_t run_end_ns, warnings_t *warnings)
{
    if (check->type->doubt) {
        check_t ended = as_of(check, run_end_ns);
        check->type->doubt(check->self, &ended, warnings);
    }
}
