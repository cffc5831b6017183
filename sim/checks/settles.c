#include "sim/checks/check.h"
#include "sim/checks/errors.h"
#include "sim/checks/truth_history.h"

// Wrong readings have not stopped until they have stayed away for this long, and for twice their
// last gap.
#define LEAST_SILENCE_NS (2 * NS_PER_S)

typedef struct {
    signal_id_t truth;
    error_limits_t limits;
    double max_s;
    bool or_silent;

    int64_t wrong_ns, wrong_gap_ns; // the last wrong reading, and its time since the one before
    double wrong_value, wrong_truth;
    int64_t right_ns; // the first right one since then
} settles_t;

static const field_t fields[] = {
    {FIELD(settles_t, truth, VALUES), .required = true, .help = "what the signal should come to"},
    {ERROR_LIMIT(settles_t, max_error), .max = 1e15, .help = "how far off a right reading may be"},
    {ERROR_LIMIT(settles_t, max_error_pct), .unit = "%", .max = 100,
     .help = "that limit relative to the truth; with `max_error`, whichever is more counts"},
    {FIELD(settles_t, max_s, NUMBER), .required = true, .unit = "s", .max = MAX_TIME_S,
     .help = "the longest that it may take, from `from_s`"},
    {FIELD(settles_t, or_silent, FLAG), .help = "it is enough that the wrong readings stop"},
    {0},
};

static bool start(void *self, const check_t *check, arena_t *arena, problem_t *problem)
{
    (void)check, (void)arena;
    settles_t *settles = self;
    settles->wrong_ns = settles->right_ns = NEVER_NS;
    return !isnan(settles->limits.max_error) || !isnan(settles->limits.max_error_pct) ||
           FAIL(problem, "needs \"max_error\", \"max_error_pct\" or both");
}

static void compare(void *self, const check_t *check, int64_t time_ns, double value, double weight)
{
    (void)weight;
    settles_t *settles = self;
    double truth = truth_now(check->timeline, settles->truth, time_ns);
    if (isnan(value) || error_is_beyond_limit(&settles->limits, value, truth)) {
        settles->wrong_gap_ns = settles->wrong_ns == NEVER_NS ? 0 : time_ns - settles->wrong_ns;
        settles->wrong_ns = time_ns;
        settles->wrong_value = value;
        settles->wrong_truth = truth;
        settles->right_ns = NEVER_NS;
    } else if (!isnan(truth)) {
        settles->right_ns = earlier_ns(settles->right_ns, time_ns);
    }
}

// NEVER_NS if it has not settled by the end of the window.
static int64_t settled_ns(const settles_t *settles, const check_t *check)
{
    if (!settles->or_silent) {
        return settles->right_ns;
    }
    if (settles->wrong_ns == NEVER_NS) {
        return check->from_ns;
    }
    int64_t silence_ns = later_ns(LEAST_SILENCE_NS, 2 * settles->wrong_gap_ns);
    bool has_stopped =
        settles->right_ns != NEVER_NS || check->to_ns - settles->wrong_ns >= silence_ns;
    return has_stopped ? settles->wrong_ns : NEVER_NS;
}

static void describe_limits(const settles_t *settles, const char *unit, verdict_t *verdict)
{
    const error_limits_t *limits = &settles->limits;
    verdict_expected(verdict, "within");
    if (!isnan(limits->max_error_pct)) {
        verdict_expected(verdict, " %.10g %%%s", limits->max_error_pct,
                         isnan(limits->max_error) ? "" : " or");
    }
    if (!isnan(limits->max_error)) {
        verdict_expected(verdict, " %.10g%s", limits->max_error, unit);
    }
    verdict_expected(verdict, " of the truth%s after at most %.10g s",
                     settles->or_silent ? ", or silent," : "", settles->max_s);
}

static void judge(void *self, const check_t *check, verdict_t *verdict)
{
    const settles_t *settles = self;
    describe_limits(settles, check_unit(check, settles->truth).text, verdict);

    int64_t time_ns = settled_ns(settles, check);
    double settled_s = time_ns == NEVER_NS ? NAN : s_from_ns(time_ns - check->from_ns);
    bool has_been_wrong = settles->wrong_ns != NEVER_NS;
    verdict->passed = settled_s <= settles->max_s;
    verdict->is_settled =
        has_been_wrong && s_from_ns(settles->wrong_ns - check->from_ns) > settles->max_s;
    verdict->at_s = verdict->is_settled ? s_from_ns(settles->wrong_ns)
                                        : check->from_s + fmin(settled_s, settles->max_s);
    verdict_figure(verdict, "settled_s", settled_s);
    verdict_margin(verdict, settled_s, NAN, settles->max_s);

    if (isnan(settled_s)) {
        verdict_measured(verdict, has_been_wrong ? "it never settled" : "no value");
    } else {
        verdict_measured(verdict, "settled after %.4g s", settled_s);
    }
    if (has_been_wrong) {
        verdict_measured(verdict, "; last wrong at %.6g s (%.6g for %.6g)",
                         s_from_ns(settles->wrong_ns), settles->wrong_value, settles->wrong_truth);
    }
}

const check_type_t settles_check = {
    .name = "settles",
    .help = "a reading comes right in time, and stays so",
    .fields = fields,
    .reads = FIELD_VALUES,
    .size = sizeof(settles_t),
    .start = start,
    .value = compare,
    .judge = judge,
};
