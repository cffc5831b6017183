#include "sim/discover/readings/following.h"

#include "models/units.h"
#include "sim/checks/pairing.h"

#define STRETCH_COUNT 4
#define RAMP_S 2.0 // some detectors reject a rate that jumps

// What is renewed more seldom than this is judged only when it is.
#define SLOW_PERIOD_S 3.0

#define WARM_UP_S 6.0
#define LEAST_RIGHT_SHARE 0.75
#define BEAT_TOLERANCE_S 0.15
#define LEAST_BEAT_F1 0.85

typedef struct {
    const char *key;
    double from_s[STRETCH_COUNT], levels[STRETCH_COUNT];
    double tolerance, tolerance_share; // whichever is more
    double least_ratio, most_ratio;    // of a plausible reading to the truth
    double least_slope;                // the share of a change that counts as moving with it
} course_t;

static const course_t courses[VITAL_COUNT] = {
    [VITAL_RATE] = {"heart_rate_bpm", {0, 22, 42, 130}, {70, 104, 66, 100}, 0, 0.1, 0.3, 3.3, 0.4},
    [VITAL_SPO2] = {"spo2_pct", {0, 32, 85, 175}, {97, 85, 96, 86}, 3.5, 0, 0.75, 1.2, 0.08},
    [VITAL_BREATH_RATE] =
        {"breath_rate_bpm", {0, 27, 70, 150}, {12, 20, 10, 18}, 2, 0.15, 0.45, 2.2, 0.4},
};

// How a firmware may see the truth: as its mean over a window, and late.
typedef struct {
    const course_t *course;
    double window_s, lag_s;
} view_t;

const char *following_subject(arena_t *arena)
{
    const char *members = NULL;
    for (const course_t *course = courses; course < courses + VITAL_COUNT; course++) {
        if (!course->key) {
            continue;
        }
        const char *changes = "";
        for (int i = 1; i < STRETCH_COUNT; i++) {
            changes = arena_printf(arena, "%s%s{\"from_s\": %g, \"to_s\": %g, \"to\": %g}", changes,
                                   i > 1 ? ", " : "", course->from_s[i] - RAMP_S / 2,
                                   course->from_s[i] + RAMP_S / 2, course->levels[i]);
        }
        members = arena_printf(arena, "%s%s\"%s\": {\"start\": %g, \"changes\": [%s]}",
                               members ? members : "{", members ? ", " : "", course->key,
                               course->levels[0], changes);
    }
    return arena_printf(arena, "%s}", members);
}

double following_next_look_s(double time_s)
{
    // From 75 s on, each is a little after a count over half a minute has ended.
    return time_s < 60 ? 60 : time_s < 75 ? 75 : time_s + 30;
}

// From 0 to 1: how much of the change into this stretch has come into view.
static double progress(view_t view, int stretch, double time_s)
{
    double since_s = time_s - view.lag_s - view.course->from_s[stretch];
    return clamp(since_s / fmin(view.window_s, fmax(time_s, 1)), 0, 1);
}

static double truth_in_view(view_t view, double time_s)
{
    const double *levels = view.course->levels;
    double truth = levels[0];
    for (int i = 1; i < STRETCH_COUNT; i++) {
        truth += (levels[i] - levels[i - 1]) * progress(view, i, time_s);
    }
    return truth;
}

double following_truth(vital_t vital, double time_s)
{
    const course_t *course = &courses[vital == VITAL_BEATS ? VITAL_RATE : vital];
    return truth_in_view((view_t){course, RAMP_S, -RAMP_S / 2}, time_s);
}

static double tolerance_at(const course_t *course, double truth)
{
    return fmax(course->tolerance, course->tolerance_share * truth);
}

// With the truth, or with time itself if the view has no course. Outliers are cut down first.
static double correlation(view_t view, const series_t *points, double low, double high)
{
    double count = (double)points->count, x_sum = 0, y_sum = 0, xx = 0, yy = 0, xy = 0;
    for (size_t i = 0; i < points->count; i++) {
        double time_s = points->items[i].time_s;
        double x = view.course ? truth_in_view(view, time_s) : time_s;
        double y = clamp(points->items[i].value, low, high) - low;
        x_sum += x;
        y_sum += y;
        xx += x * x;
        yy += y * y;
        xy += x * y;
    }
    double spread = (count * xx - x_sum * x_sum) * (count * yy - y_sum * y_sum);
    return spread > 1e-6 ? (count * xy - x_sum * y_sum) / sqrt(spread) : 0;
}

typedef struct {
    view_t view;
    double correlation, correlation_with_time;
} fit_t;

static fit_t fit_view(arena_t *arena, const course_t *course, const series_t *points, double end_s)
{
    static const double windows_s[] = {1, 4, 8, 12, 16, 22, 30, 45, 60};
    static const double lags_s[] = {0, 1, 2, 4, 7};
    double low = series_quantile(arena, points, 0.1), high = series_quantile(arena, points, 0.9);
    fit_t best = {{course, windows_s[1], 0}, 0, fabs(correlation((view_t){0}, points, low, high))};
    for (size_t w = 0; w < COUNT_OF(windows_s) && windows_s[w] < end_s / 3; w++) {
        for (size_t l = 0; l < COUNT_OF(lags_s); l++) {
            view_t view = {course, windows_s[w], lags_s[l]};
            double found = correlation(view, points, low, high);
            if (fabs(found) > fabs(best.correlation)) {
                best.view = view;
                best.correlation = found;
            }
        }
    }
    return best;
}

// What a series did at each change of the truth that it had readings before and after.
typedef struct {
    int seen, followed, opposed;
    double steepest;
} responses_t;

static void add_response(arena_t *arena, view_t view, int stretch, const series_t *points,
                         double ratio, responses_t *responses)
{
    series_t values[2] = {0}, truths[2] = {0}; // before and after
    for (size_t i = 0; i < points->count; i++) {
        entry_t point = points->items[i];
        if ((stretch == 1 || progress(view, stretch - 1, point.time_s) >= 0.5) &&
            (stretch + 1 == STRETCH_COUNT || progress(view, stretch + 1, point.time_s) < 0.5)) {
            bool is_after = progress(view, stretch, point.time_s) >= 0.5;
            series_add(arena, &values[is_after], point);
            series_add(arena, &truths[is_after],
                       (entry_t){.value = truth_in_view(view, point.time_s)});
        }
    }
    double step = view.course->levels[stretch] - view.course->levels[stretch - 1];
    double change =
        series_quantile(arena, &truths[1], 0.5) - series_quantile(arena, &truths[0], 0.5);
    if (!(change / step >= 0.3)) {
        return;
    }
    double slope =
        (series_quantile(arena, &values[1], 0.5) - series_quantile(arena, &values[0], 0.5)) /
        change / ratio;
    // Noise must not explain it: most of the one side lies beyond most of the other.
    bool rises = slope * step > 0;
    bool is_clear = series_quantile(arena, &values[rises], 0.25) >
                    series_quantile(arena, &values[!rises], 0.75);
    responses->seen++;
    responses->followed += is_clear && slope >= view.course->least_slope;
    responses->opposed += is_clear && -slope >= view.course->least_slope;
    responses->steepest = fmax(responses->steepest, fabs(slope));
}

static bool is_near(double value, double other)
{
    return fabs(value / other - 1) < 0.07;
}

// A detector that reads a resting pulse, or twice that, may miss beats of a faster one. It still
// knows of the body, if it is upset just then. So does one that follows the rise and then goes
// wrong, as when a third digit stays on a screen.
static bool is_right_in_part(arena_t *arena, const course_t *course, const series_t *points)
{
    enum {
        REST,
        RISEN,
        REST_AGAIN,
        COUNT
    };
    series_t stretches[COUNT] = {0};
    for (size_t i = 0; i < points->count; i++) {
        double time_s = points->items[i].time_s;
        for (int j = 0; j < COUNT; j++) {
            if (time_s > course->from_s[j] + WARM_UP_S && time_s < course->from_s[j + 1]) {
                series_add(arena, &stretches[j], points->items[i]);
            }
        }
    }
    double resting = series_quantile(arena, &stretches[REST], 0.5);
    double multiple = resting > 1.5 * course->levels[REST] ? 2 : 1;
    bool is_right[COUNT], has_left_rest[COUNT];
    for (int j = 0; j < COUNT; j++) {
        double right = 0, moved = 0, enough = fmax(3, 0.7 * (double)stretches[j].count);
        for (size_t i = 0; i < stretches[j].count; i++) {
            right += is_near(stretches[j].items[i].value, multiple * course->levels[j]);
            moved += !is_near(stretches[j].items[i].value, resting);
        }
        is_right[j] = right >= enough;
        has_left_rest[j] = moved >= enough;
    }
    return is_right[REST] && has_left_rest[RISEN] && (is_right[RISEN] || is_right[REST_AGAIN]);
}

static series_t changes_of(arena_t *arena, const series_t *readings)
{
    series_t changes = {0};
    for (size_t i = 0; i < readings->count; i++) {
        if (i == 0 || readings->items[i].value != readings->items[i - 1].value) {
            series_add(arena, &changes, readings->items[i]);
        }
    }
    return changes;
}

// A slow result stays on show, so it counts only as often as it could have been renewed.
static series_t renewals_of(arena_t *arena, const series_t *readings, double period_s)
{
    series_t renewals = {0};
    for (size_t i = 0; i < readings->count; i++) {
        entry_t reading = readings->items[i];
        const entry_t *last = i > 0 ? &renewals.items[renewals.count - 1] : NULL;
        if (!last || reading.value != last->value) {
            series_add(arena, &renewals, reading);
        } else if (reading.time_s > last->time_s + period_s + 1) {
            series_add(arena, &renewals, (entry_t){last->time_s + period_s, .value = last->value});
        }
    }
    return renewals;
}

// The first reading from which three in a row, or those of several seconds, are as they are later.
static double settled_s(view_t view, const series_t *readings, double ratio)
{
    size_t first = 0;
    for (size_t i = 0; i < readings->count && i < first + 3; i++) {
        double truth = truth_in_view(view, readings->items[i].time_s);
        if (fabs(readings->items[i].value / ratio - truth) > tolerance_at(view.course, truth)) {
            first = i + 1;
        } else if (readings->items[i].time_s > readings->items[first].time_s + WARM_UP_S) {
            break;
        }
    }
    bool is_in_time =
        first < readings->count && readings->items[first].time_s < readings->items[0].time_s + 30;
    return readings->items[is_in_time ? first : 0].time_s;
}

static double coverage_of(const series_t *readings, double period_s, double end_s)
{
    double fresh_s = fmax(SLOW_PERIOD_S, 1.5 * period_s), covered_s = 0;
    for (size_t i = 0; i < readings->count; i++) {
        double next_s = i + 1 < readings->count ? readings->items[i + 1].time_s : end_s;
        covered_s += fmin(next_s - readings->items[i].time_s, fresh_s);
    }
    return covered_s / end_s;
}

static void judge_points(arena_t *arena, vital_t vital, const series_t *readings, series_t points,
                         double end_s, following_t *result)
{
    const course_t *course = &courses[vital];
    fit_t fit = fit_view(arena, course, &points, end_s);
    series_t ratios = {0};
    double right = 0, closeness = 0;
    for (size_t i = 0; i < points.count; i++) {
        double value = points.items[i].value,
               truth = truth_in_view(fit.view, points.items[i].time_s);
        double error = fabs(value - truth) / tolerance_at(course, truth);
        series_add(arena, &ratios, (entry_t){.value = value / truth});
        right += error <= 1;
        closeness += 1 / (1 + error * error);
    }
    double ratio = result->ratio = series_quantile(arena, &ratios, 0.5);
    result->correlation = fit.correlation;
    result->quality = closeness / (double)points.count;
    result->is_plausible = ratio >= course->least_ratio && ratio <= course->most_ratio;
    if (!(ratio > 0) || points.count < 3) {
        return;
    }

    responses_t responses = {0};
    for (int stretch = 1; stretch < STRETCH_COUNT; stretch++) {
        add_response(arena, fit.view, stretch, &points, ratio, &responses);
    }
    // Swapped LEDs turn the saturation's scale over.
    bool is_reversed = vital == VITAL_SPO2 && fit.correlation < 0;
    // The less there is to see, the closer it must be.
    double least_correlation = responses.steepest < 0.3 ? 0.9 : responses.seen > 1 ? 0.6 : 0.8;
    bool moves = responses.seen > 0 &&
                 (is_reversed ? responses.opposed : responses.followed) == responses.seen &&
                 fabs(fit.correlation) > fmax(least_correlation, fit.correlation_with_time);
    result->is_plausible &=
        !moves || (!is_reversed && responses.steepest > 0.25 && responses.steepest < 2);
    if (moves || (vital == VITAL_RATE && is_right_in_part(arena, course, &points))) {
        bool is_right = moves && right >= LEAST_RIGHT_SHARE * (double)points.count;
        result->certainty = is_right ? CERTAINTY_FOLLOWS : CERTAINTY_MOVES;
        result->ready_s = settled_s(fit.view, readings, ratio);
    }
}

// Few values may follow the truth by chance, so they must do it closely.
static bool is_enough(size_t count, double quality, double correlation)
{
    return count >= 20 || (count >= 12 && correlation >= 0.9) || (count >= 6 && quality >= 0.85);
}

following_t following_of_readings(arena_t *arena, vital_t vital, const series_t *readings,
                                  double end_s)
{
    following_t result = {.period_s = NAN};
    if (readings->count == 0) {
        return result;
    }
    series_t changes = changes_of(arena, readings);
    double first_s = result.ready_s = readings->items[0].time_s;
    double gap_s = series_gap_s(arena, readings, 0.5);
    // A new value may equal the old, so the shorter gaps tell the pace.
    double pace_s = fmax(series_gap_s(arena, &changes, 0.2), gap_s);
    result.period_s = changes.count > 2 || gap_s > 1 ? pace_s : NAN;
    result.coverage = coverage_of(readings, gap_s, end_s);

    series_t points = *readings;
    bool is_slow = result.period_s > SLOW_PERIOD_S;
    if (is_slow && pace_s > 1.5 * gap_s) {
        points = renewals_of(arena, readings, pace_s);
    }
    while (!is_slow && points.count > 1 &&
           points.items[0].time_s < fmin(first_s + WARM_UP_S, FOLLOWING_STEADY_S - WARM_UP_S)) {
        points.items++;
        points.count--;
    }
    judge_points(arena, vital, readings, points, end_s, &result);

    // A saturation takes few values. One that drifts at random may seem to follow a single change.
    if (vital == VITAL_SPO2 && !is_slow && result.certainty != CERTAINTY_NONE) {
        result.needs_time = end_s < courses[vital].from_s[2] + 15 &&
                            result.certainty == CERTAINTY_MOVES && fabs(result.correlation) < 0.98;
        return result;
    }
    bool is_late = result.certainty == CERTAINTY_NONE && end_s < 4 * first_s;
    // It would have been renewed by now, if it were not frozen.
    double wait_s = 2.2 * fmax(changes.count > 1 ? pace_s : 0, first_s);
    bool is_frozen = end_s > changes.items[changes.count - 1].time_s + wait_s;
    // One change does not tell a reading from a clock, but the change back does.
    bool is_promising = result.certainty == CERTAINTY_NONE && result.correlation > 0.6 &&
                        end_s < courses[vital].from_s[2] + 15;
    result.needs_time =
        !is_frozen && (is_late || is_promising ||
                       !is_enough(is_slow ? points.count : changes.count,
                                  result.certainty == CERTAINTY_FOLLOWS ? result.quality : 0,
                                  result.correlation));
    return result;
}

following_t following_of_beats(arena_t *arena, const series_t *events, const series_t *beats,
                               double end_s)
{
    enum {
        SPAN = 4
    }; // even, since doubled beats alternate between a short gap and a long one
    if (events->count < 3 * (size_t)SPAN || events->count > 4 * beats->count) {
        return (following_t){0};
    }
    series_t rates = {0};
    for (size_t i = SPAN; i < events->count; i++) {
        double time_s = events->items[i].time_s;
        double span_s = fmax(time_s - events->items[i - SPAN].time_s, 0.01);
        series_add(arena, &rates, (entry_t){time_s, .value = 60 * SPAN / span_s});
    }
    following_t result = following_of_readings(arena, VITAL_RATE, &rates, end_s);
    result.needs_time = false;
    result.period_s = 0;
    size_t settled = 0;
    while (rates.items[settled].time_s < result.ready_s) {
        settled++;
    }
    result.ready_s = events->items[settled].time_s;

    double from_s = fmin(result.ready_s, FOLLOWING_STEADY_S);
    pairing_t *pairing =
        pairing_create(arena, (pairing_settings_t){ns_from_s(BEAT_TOLERANCE_S), 0, NS_PER_S,
                                                   ns_from_s(from_s), ns_from_s(end_s)});
    for (size_t beat = 0, event = 0; beat < beats->count || event < events->count;) {
        bool is_beat =
            event == events->count ||
            (beat < beats->count && beats->items[beat].time_s <= events->items[event].time_s);
        double time_s = is_beat ? beats->items[beat++].time_s : events->items[event++].time_s;
        pairing_add(pairing, is_beat ? PAIRING_TRUTH : PAIRING_EVENT, ns_from_s(time_s));
    }
    pairing_score_t score = pairing_score(pairing, ns_from_s(end_s));
    if (score.f1 >= LEAST_BEAT_F1) {
        result.certainty = CERTAINTY_FOLLOWS;
    } else if (result.certainty == CERTAINTY_FOLLOWS) {
        result.certainty = CERTAINTY_MOVES; // it blinks at the rate, but not with the beats
    }
    // Of the two edges of a flash, the first is the beat.
    result.quality = score.paired > 0 ? score.f1 * (1 - 0.3 * clamp(score.lag_s, 0, 1)) : 0;
    return result;
}

double following_wave_share(const series_t *samples, const series_t *cycles)
{
    enum {
        MOST_BINS = 32,
        LEAST_BINS = 6,
        SAMPLES_PER_BIN = 6
    };
    double bin_count = fmin(MOST_BINS, floor((double)samples->count / SAMPLES_PER_BIN));
    double counts[MOST_BINS] = {0}, sums[MOST_BINS] = {0}, count = 0, sum = 0, squares = 0;
    if (cycles->count < 4 || bin_count < LEAST_BINS) {
        return 0;
    }
    double cycle_s = (cycles->items[3].time_s - cycles->items[0].time_s) / 3;
    size_t nearest = 0;
    for (size_t i = 0; i < samples->count; i++) {
        entry_t sample = samples->items[i];
        while (nearest + 1 < cycles->count &&
               cycles->items[nearest].time_s + cycle_s / 2 <= sample.time_s) {
            nearest++;
        }
        // A wave keeps its length whatever that of its cycle.
        double phase = 0.5 + (sample.time_s - cycles->items[nearest].time_s) / cycle_s;
        if (phase >= 0 && phase < 1) {
            double value = sample.value - samples->items[0].value;
            counts[(int)(phase * bin_count)]++;
            sums[(int)(phase * bin_count)] += value;
            count++;
            sum += value;
            squares += value * value;
        }
    }

    double explained = 0;
    for (int bin = 0; bin < MOST_BINS; bin++) {
        explained += counts[bin] > 0 ? sums[bin] * sums[bin] / counts[bin] : 0;
    }
    double mean_squares = sum * sum / fmax(count, 1);

    return squares > mean_squares
               ? (explained - mean_squares) / (squares - mean_squares) - bin_count / count
               : 0;
}
