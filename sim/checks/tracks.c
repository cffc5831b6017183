#include "sim/checks/check.h"
#include "sim/checks/constant.h"
#include "sim/checks/coverage.h"
#include "sim/checks/truth_history.h"

// The lag is known only at the end, so each of these is scored as the readings come.
#define FINEST_LAG_STEP_S 0.005
#define MAX_LAG_STEPS 400

// So is each of these windows, as a share of the way from the shortest to the longest.
static const double window_shares[] = {0, 0.125, 0.1875, 0.25, 0.375, 0.5, 0.75, 1};

// Without "min_coverage", a pass on no more than this draws a warning.
#define FEW_READINGS 5
#define LOW_COVERAGE 0.7

typedef struct {
    signal_id_t truth;
    error_limits_t limits;
    double window_s, max_window_s, max_lag_s;
    double min_coverage;
    double fresh_s;
    bool steady;

    truth_history_t *history; // NULL without a window or a lag
    errors_t *errors;         // by window and then by lag, each from the shortest to the longest
    int lag_steps, fit_count;
    constant_t constants[2]; // at the first and the last of those fits
    int64_t not_a_number_ns;
    int64_t compared_count;
    coverage_t coverage;
} tracks_t;

static const field_t fields[] = {
    {FIELD(tracks_t, truth, VALUES), .required = true, .help = "what the signal should be"},
    {ERROR_LIMIT(tracks_t, max_mae), .max = 1e15, .help = "the limit of the mean absolute error"},
    {ERROR_LIMIT(tracks_t, max_mae_pct), .unit = "%", .max = 100,
     .help = "that of the mean error relative to the truth; with `max_mae`, either will do"},
    {ERROR_LIMIT(tracks_t, max_rms), .max = 1e15,
     .help = "the limit of the root-mean-square error"},
    {ERROR_LIMIT(tracks_t, max_error), .max = 1e15, .help = "the limit of any one error"},
    {ERROR_LIMIT(tracks_t, max_error_pct), .unit = "%", .max = 100,
     .help = "that limit relative to the truth; with `max_error`, whichever is more counts"},
    {ERROR_LIMIT(tracks_t, max_wrong_pct), .unit = "%", .max = 100,
     .help = "the share of readings that may break those two limits; by default, none"},
    {FIELD(tracks_t, window_s, NUMBER), .unit = "s", .max = 600,
     .help = "the truth is averaged over this long before each reading"},
    {FIELD(tracks_t, max_window_s, NUMBER), .unit = "s", .max = 600, .fallback = NAN,
     .help = "the best window from `window_s` to this is taken"},
    {FIELD(tracks_t, max_lag_s, NUMBER), .unit = "s", .max = 120,
     .help = "the best constant lag up to this is removed"},
    {FIELD(tracks_t, min_coverage, NUMBER), .max = 1, .fallback = NAN,
     .help = "the least share of the window that has a fresh reading"},
    {FIELD(tracks_t, fresh_s, NUMBER), .unit = "s", .min = 0.001, .max = 86400, .fallback = NAN,
     .help = "how long a reading is fresh; by default twice the median gap, from 2 to 10 s"},
    {FIELD(tracks_t, steady, FLAG),
     .help = "the truth is meant to be so even that a constant would pass"},
    {0},
};

static bool start(void *self, const check_t *check, arena_t *arena, problem_t *problem)
{
    tracks_t *tracks = self;
    tracks->not_a_number_ns = NEVER_NS;
    coverage_start(&tracks->coverage, tracks->fresh_s);
    constant_start(&tracks->constants[0]);
    constant_start(&tracks->constants[1]);
    tracks->lag_steps = (int)fmin(ceil(tracks->max_lag_s / FINEST_LAG_STEP_S), MAX_LAG_STEPS);
    int window_count = isnan(tracks->max_window_s) ? 1 : (int)COUNT_OF(window_shares);
    tracks->fit_count = window_count * (tracks->lag_steps + 1);
    tracks->errors = ARENA_ARRAY(arena, errors_t, (size_t)tracks->fit_count);
    double reach_s = fmax(tracks->window_s, tracks->max_window_s) + tracks->max_lag_s;
    if (reach_s > 0) {
        tracks->history =
            truth_history_create(arena, check->timeline, tracks->truth, ns_from_s(reach_s));
    }
    const error_limits_t *limits = &tracks->limits;
    if (!isnan(limits->max_wrong_pct) && isnan(limits->max_error) && isnan(limits->max_error_pct)) {
        return FAIL(problem, "\"max_wrong_pct\" needs \"max_error\" or \"max_error_pct\"");
    }
    if (!check_limits_in_order(tracks->window_s, tracks->max_window_s, problem)) {
        return false;
    }
    return error_limits_are_given(&tracks->limits) || !isnan(tracks->min_coverage) ||
           FAIL(problem, "needs \"max_mae\", \"max_rms\", \"max_error\" or \"min_coverage\", or a "
                         "relative limit: \"max_mae_pct\" or \"max_error_pct\"");
}

static void note_early_reading(void *self, const check_t *check, const change_t *change)
{
    tracks_t *tracks = self;
    if (change->signal == check->signal && change->time_ns < check->from_ns &&
        !isnan(change->value) && !check_leaves_out(check, change->time_ns)) {
        coverage_add(&tracks->coverage, check->from_ns, change->time_ns);
    }
}

static double lag_s(const tracks_t *tracks, int fit)
{
    int step = fit % (tracks->lag_steps + 1);
    return step == 0 ? 0 : tracks->max_lag_s * step / tracks->lag_steps;
}

static double window_s(const tracks_t *tracks, int fit)
{
    double share = window_shares[fit / (tracks->lag_steps + 1)];
    return tracks->window_s + (share == 0 ? 0 : share * (tracks->max_window_s - tracks->window_s));
}

static void compare(void *self, const check_t *check, int64_t time_ns, double value, double weight)
{
    tracks_t *tracks = self;
    if (isnan(value)) {
        tracks->not_a_number_ns = earlier_ns(tracks->not_a_number_ns, time_ns);
        return;
    }
    coverage_add(&tracks->coverage, check->from_ns, check_clock_ns(check, time_ns));
    if (tracks->history) {
        truth_history_advance(tracks->history, time_ns);
    }
    for (int fit = 0; fit < tracks->fit_count; fit++) {
        double truth = tracks->history ? truth_history_mean(tracks->history,
                                                            time_ns - ns_from_s(lag_s(tracks, fit)),
                                                            ns_from_s(window_s(tracks, fit)))
                                       : truth_now(check->timeline, tracks->truth, time_ns);
        if (isnan(truth)) {
            continue;
        }
        tracks->compared_count += fit == 0;
        errors_add(&tracks->errors[fit], &tracks->limits, time_ns, value, truth, weight);
        if (!tracks->steady && (fit == 0 || fit == tracks->fit_count - 1)) {
            constant_add(&tracks->constants[fit > 0], &tracks->limits, truth, weight);
        }
    }
}

static bool are_within_limits(const tracks_t *tracks, const errors_t *errors)
{
    return errors->weight > 0 && !(errors_margin(errors, &tracks->limits) < 0);
}

// Of the fits that keep the limits, or else of all, the first with the least mean error.
static int best_fit(const tracks_t *tracks)
{
    int best = 0;
    for (int fit = 1; fit < tracks->fit_count; fit++) {
        const errors_t *errors = &tracks->errors[fit], *rival = &tracks->errors[best];
        int gain = are_within_limits(tracks, errors) - are_within_limits(tracks, rival);
        if (gain > 0 || (gain == 0 && errors_mae(errors) < errors_mae(rival) - 1e-9)) {
            best = fit;
        }
    }
    return best;
}

static bool has_outlier_in_every_fit(const tracks_t *tracks)
{
    for (int fit = 0; fit < tracks->fit_count; fit++) {
        if (!errors_have_outlier(&tracks->errors[fit], &tracks->limits)) {
            return false;
        }
    }
    return true;
}

static double covered_share(const tracks_t *tracks, const check_t *check)
{
    int64_t to_ns = check_clock_ns(check, check->to_ns);
    return to_ns > check->from_ns ? coverage_share(&tracks->coverage, check->from_ns, to_ns) : 0;
}

static void describe_limits(const tracks_t *tracks, const char *unit, verdict_t *verdict)
{
    const struct {
        const char *words;
        double limit_pct, limit;
        const char *unit;
    } limits[] = {
        {"mean error at most", tracks->limits.max_mae_pct, tracks->limits.max_mae, unit},
        {"rms error at most", NAN, tracks->limits.max_rms, unit},
        {"worst error at most", tracks->limits.max_error_pct, tracks->limits.max_error, unit},
        {"but for a share of", NAN, tracks->limits.max_wrong_pct, " %"},
        {"coverage at least", NAN, tracks->min_coverage, ""},
        {"the truth averaged over", NAN, tracks->window_s > 0 ? tracks->window_s : NAN, " s"},
        {"window at most", NAN, tracks->max_window_s, " s"},
        {"lag at most", NAN, tracks->max_lag_s > 0 ? tracks->max_lag_s : NAN, " s"},
    };
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        bool is_relative = !isnan(limits[i].limit_pct), is_absolute = !isnan(limits[i].limit);
        if (is_relative || is_absolute) {
            verdict_expected(verdict, "%s%s", verdict->expected[0] ? ", " : "", limits[i].words);
        }
        if (is_relative) {
            verdict_expected(verdict, " %.10g %% of the truth%s", limits[i].limit_pct,
                             is_absolute ? " or" : "");
        }
        if (is_absolute) {
            verdict_expected(verdict, " %.10g%s", limits[i].limit, limits[i].unit);
        }
    }
}

static bool has_relative_limit(const tracks_t *tracks)
{
    return !isnan(tracks->limits.max_mae_pct) || !isnan(tracks->limits.max_error_pct);
}

static void describe_errors(const tracks_t *tracks, int fit, double coverage, const char *unit,
                            verdict_t *verdict)
{
    const errors_t *errors = &tracks->errors[fit];
    verdict->at_s = s_from_ns(errors->worst_ns);
    verdict_measured(verdict, "mean error %.4g%s", errors_mae(errors), unit);
    if (has_relative_limit(tracks)) {
        verdict_measured(verdict, " (%.3g %% of the truth)", errors_mae_pct(errors));
    }
    verdict_measured(verdict, ", rms %.4g, coverage %.3g; worst %.4g at %.6g s (%.6g for %.6g)",
                     errors_rms(errors), coverage, fabs(errors->worst_value - errors->worst_truth),
                     verdict->at_s, errors->worst_value, errors->worst_truth);
    if (!isnan(tracks->limits.max_wrong_pct)) {
        verdict_measured(verdict, "; %.3g %% wrong", errors_wrong_pct(errors));
    }
    if (!isnan(tracks->max_window_s)) {
        verdict_measured(verdict, "; window %.3g s", window_s(tracks, fit));
    }
    if (tracks->max_lag_s > 0) {
        verdict_measured(verdict, "; lag %.3f s", lag_s(tracks, fit));
    }
}

static void judge(void *self, const check_t *check, verdict_t *verdict)
{
    const tracks_t *tracks = self;
    unit_suffix_t unit = check_unit(check, tracks->truth);
    describe_limits(tracks, unit.text, verdict);

    int fit = best_fit(tracks);
    const errors_t *errors = &tracks->errors[fit];
    bool has_data = errors->weight > 0;
    double coverage = covered_share(tracks, check);
    verdict_figure(verdict, "mae", errors_mae(errors));
    verdict_figure(verdict, "rms", errors_rms(errors));
    verdict_figure(verdict, "max_error", has_data ? errors->largest : NAN);
    verdict_figure(verdict, "bias", has_data ? errors->sum / errors->weight : NAN);
    verdict_figure(verdict, "coverage", coverage);
    if (has_relative_limit(tracks)) {
        verdict_figure(verdict, "mae_pct", errors_mae_pct(errors));
        verdict_figure(verdict, "max_error_pct", has_data ? errors->largest_pct : NAN);
    }
    if (tracks->max_lag_s > 0) {
        verdict_figure(verdict, "lag_s", has_data ? lag_s(tracks, fit) : NAN);
    }
    if (!isnan(tracks->max_window_s)) {
        verdict_figure(verdict, "window_s", has_data ? window_s(tracks, fit) : NAN);
    }
    if (!isnan(tracks->limits.max_wrong_pct)) {
        verdict_figure(verdict, "wrong_pct", errors_wrong_pct(errors));
    }
    verdict->passed = are_within_limits(tracks, errors) && tracks->not_a_number_ns == NEVER_NS &&
                      !(coverage < tracks->min_coverage);
    verdict->is_settled = tracks->not_a_number_ns != NEVER_NS || has_outlier_in_every_fit(tracks);

    if (has_data) {
        verdict->margin = errors_margin(errors, &tracks->limits);
        verdict_margin(verdict, coverage, tracks->min_coverage, NAN);
        describe_errors(tracks, fit, coverage, unit.text, verdict);
    } else {
        verdict_measured(verdict, coverage > 0 ? "no truth to compare with" : "no value");
    }
    if (tracks->not_a_number_ns != NEVER_NS) {
        verdict->at_s = s_from_ns(tracks->not_a_number_ns);
        verdict_measured(verdict, "; not a number at %.6g s", verdict->at_s);
    }
}

static void doubt(void *self, const check_t *check, warnings_t *warnings)
{
    const tracks_t *tracks = self;
    double constant = fmin(constant_that_passes(&tracks->constants[0], &tracks->limits),
                           constant_that_passes(&tracks->constants[1], &tracks->limits));
    if (error_limits_are_given(&tracks->limits) && !isnan(constant)) {
        warnings_add(warnings,
                     "%s: a constant %.4g%s would have passed too; let the truth change by more "
                     "than the limits allow, or add \"steady\": true",
                     check->place, constant, check_unit(check, tracks->truth).text);
    }
    double coverage = covered_share(tracks, check);
    if (isnan(tracks->min_coverage) &&
        (tracks->compared_count <= FEW_READINGS || coverage < LOW_COVERAGE)) {
        warnings_add(warnings,
                     "%s: this pass rests on %lld reading%s, with a coverage of %.3g; say how much "
                     "is enough with \"min_coverage\"",
                     check->place, (long long)tracks->compared_count,
                     tracks->compared_count == 1 ? "" : "s", coverage);
    }
}

const check_type_t tracks_check = {
    .name = "tracks",
    .help = "a reading follows the truth",
    .fields = fields,
    .reads = FIELD_VALUES,
    .size = sizeof(tracks_t),
    .start = start,
    .changed = note_early_reading,
    .value = compare,
    .judge = judge,
    .doubt = doubt,
};
