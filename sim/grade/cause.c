#include "sim/grade/cause.h"

#include <stdlib.h>
#include <string.h>

#include "sim/checks/errors.h"

// Where a signed and an unsigned 16-bit count of milliseconds overflow.
static const double overflows_s[] = {32.768, 65.536};
#define OVERFLOW_WITHIN_S 3

// Beats that are more even than this come from a clock: a heart varies by 1 % or more.
#define METRONOME_SPREAD 0.003
#define SMALL_PULSE 0.75
#define LONGEST_REFRACTORY_S 0.8
#define HIGHEST_RATE_BPM 1000
#define SLOWEST_SAMPLING_HZ 8 // below it, the top of a pulse can fall between two samples
#define COARSE_STEP 6

typedef struct {
    arena_t *arena;
    vital_t vital;
    const verdict_t *verdict;
    const json_t *check;
    const beat_evidence_t *beats; // NULL if the device shows none
    const kept_readings_t *kept;
    const comparison_t *first, *end; // of those in the check's window
    double sample_hz;
    double at_s;
} failure_t;

// The readings of a failure that broke their limit.
typedef struct {
    size_t count;
    const comparison_t *first, *last;
    comparison_t middle; // by its ratio to the truth
    double lowest, highest;
} wrong_t;

#define SAY(failure, ...) arena_printf((failure)->arena, __VA_ARGS__)

static double limit_of(const json_t *check, const char *key)
{
    const json_t *limit = json_member(check, key);
    return limit ? limit->number : NAN;
}

static int by_ratio(const void *one, const void *other)
{
    const comparison_t *a = one, *b = other;
    float difference = a->value / fmaxf(a->truth, 1) - b->value / fmaxf(b->truth, 1);
    return (difference > 0) - (difference < 0);
}

static wrong_t find_wrong(const failure_t *failure)
{
    const json_t *check = failure->check;
    error_limits_t limits = {
        .max_error = fmax(limit_of(check, "max_error"),
                          fmax(limit_of(check, "max_rms"), limit_of(check, "max_mae"))),
        .max_error_pct = fmax(limit_of(check, "max_error_pct"), limit_of(check, "max_mae_pct")),
    };
    wrong_t wrong = {.lowest = NAN, .highest = NAN};
    comparison_t *sorted = ARENA_ARRAY(failure->arena, comparison_t, failure->kept->count + 1);
    for (const comparison_t *item = failure->first; item < failure->end; item++) {
        if (error_is_beyond_limit(&limits, item->value, item->truth)) {
            sorted[wrong.count++] = *item;
            wrong.first = wrong.first ? wrong.first : item;
            wrong.last = item;
            wrong.lowest = fmin(wrong.lowest, item->value);
            wrong.highest = fmax(wrong.highest, item->value);
        }
    }
    qsort(sorted, wrong.count, sizeof *sorted, by_ratio);
    wrong.middle = sorted[wrong.count / 2];
    return wrong;
}

static const char *hint_at_overflow(double time_s)
{
    for (size_t i = 0; i < COUNT_OF(overflows_s); i++) {
        if (fabs(time_s - overflows_s[i]) < OVERFLOW_WITHIN_S) {
            return ", as a 16-bit time would overflow";
        }
    }
    return "";
}

static bool is_a_metronome(const beat_evidence_t *beats)
{
    return beats && beats->extra > 0 && beats->gap_spread_s < METRONOME_SPREAD * beats->mean_gap_s;
}

// NULL unless that is too seldom for a pulse.
static const char *blame_sampling(const failure_t *failure, const char *what)
{
    return failure->sample_hz > 0 && failure->sample_hz < SLOWEST_SAMPLING_HZ
               ? SAY(failure, "%s: it samples only %.2g times a second", what, failure->sample_hz)
               : NULL;
}

// NULL unless the beats are wrong enough to be a cause.
static const char *blame_beats(const failure_t *failure)
{
    const beat_evidence_t *beats = failure->beats;
    double true_count = beats ? beats->paired + beats->missed : 0;
    if (!beats || true_count == 0 || beats->missed + beats->extra < 0.08 * true_count) {
        return NULL;
    }
    if (beats->paired + beats->extra == 0) {
        return "it found no beats";
    }
    if (is_a_metronome(beats)) {
        return SAY(failure, "its beats were a metronome at %.0f a minute", 60 / beats->mean_gap_s);
    }
    if (beats->extra > 2 * beats->missed) {
        double share = beats->extra / true_count;
        return share > 0.7 && share < 1.3
                   ? "it doubled the beats"
                   : SAY(failure, "it found %.0f extra beats among %.0f", beats->extra, true_count);
    }
    if (beats->missed <= 2 * beats->extra) {
        return SAY(failure, "it missed %.0f of %.0f beats, and found %.0f false ones",
                   beats->missed, true_count, beats->extra);
    }
    const char *missed = SAY(failure, "it missed %.0f of %.0f beats", beats->missed, true_count);
    const char *of_sampling = blame_sampling(failure, missed);
    if (of_sampling) {
        return of_sampling;
    }
    bool are_soon = beats->missed_soon_s < fmin(beats->shortest_gap_s, LONGEST_REFRACTORY_S);
    if (beats->missed_height < SMALL_PULSE) {
        return SAY(failure, "it missed small%s pulses: %.0f of %.0f beats",
                   are_soon ? ", early" : "", beats->missed, true_count);
    }
    if (are_soon) {
        return SAY(failure, "it missed beats within %.0f ms of the last: a long refractory time?",
                   10 * ceil(100 * beats->missed_soon_s));
    }
    return missed;
}

// NULL unless what it reported ended well before the check did.
static const char *blame_end(failure_t *failure, const char *what, double last_s)
{
    const verdict_t *verdict = failure->verdict;
    if (!(last_s < verdict->to_s - fmax(0.2 * (verdict->to_s - verdict->from_s), 4))) {
        return NULL;
    }
    failure->at_s = last_s;
    return SAY(failure, "its %s stopped at %.1f s%s", what, last_s, hint_at_overflow(last_s));
}

static const char *blame_silence(failure_t *failure)
{
    const kept_readings_t *kept = failure->kept;
    const char *cause =
        blame_end(failure, "readings", kept->count ? kept->items[kept->count - 1].time_s : NAN);
    double coverage = verdict_figure_named(failure->verdict, "coverage");
    if (cause && *hint_at_overflow(failure->at_s)) {
        return cause;
    }
    const char *of_beats = failure->vital == VITAL_RATE ? blame_beats(failure) : NULL;
    if (failure->first == failure->end || isnan(coverage)) {
        cause = cause ? cause : "it gave no reading";
        return of_beats && strlen(of_beats) < 30 ? SAY(failure, "%s, and %s", of_beats, cause)
                                                 : cause;
    }
    return cause ? cause
           : of_beats
               ? of_beats
               : SAY(failure, "it had no reading for %.0f %% of the time", 100 - 100 * coverage);
}

// Whether the value stood still from well before it went wrong, or through the whole run.
static bool is_frozen(const failure_t *failure, const wrong_t *wrong)
{
    const comparison_t *first = failure->kept->items, *before = wrong->first;
    while (before > first && before[-1].value == wrong->first->value) {
        before--;
    }
    return wrong->count >= 3 && wrong->lowest == wrong->highest &&
           fabsf(before->truth - wrong->last->truth) > 0.1F * before->truth;
}

static const char *blame_stale(failure_t *failure, const wrong_t *wrong)
{
    // The moment to look at is when the reading should have gone.
    failure->at_s =
        fmin(failure->at_s, failure->verdict->from_s + limit_of(failure->check, "max_s"));
    double for_s = wrong->last->time_s - failure->verdict->from_s;
    bool has_ended = !isnan(verdict_figure_named(failure->verdict, "settled_s"));
    const char *how_long = has_ended ? SAY(failure, "for %.0f s", for_s) : "throughout";
    // The first few may still be of the pulse that was.
    const comparison_t *middle = wrong->first + (wrong->last - wrong->first) / 3;
    double lowest = middle->value, highest = middle->value;
    for (const comparison_t *item = middle; item <= wrong->last; item++) {
        lowest = fmin(lowest, item->value);
        highest = fmax(highest, item->value);
    }
    return lowest == highest
               ? SAY(failure, "the reading stayed frozen at %.4g %s", lowest, how_long)
               : SAY(failure, "it gave readings from %.0f to %.0f %s", lowest, highest, how_long);
}

// What all readings are multiples of, as those of a count over a few seconds are. 0 unless they
// go to and fro between neighbouring multiples.
static double step_of(const kept_readings_t *kept)
{
    double step = INFINITY;
    size_t change_count = 0;
    for (size_t i = 1; i < kept->count; i++) {
        double change = fabsf(kept->items[i].value - kept->items[i - 1].value);
        step = change > 0 ? fmin(step, change) : step;
        change_count += change > 0;
    }
    for (size_t i = 0; i < kept->count; i++) {
        if (fmod(kept->items[i].value, step) != 0) {
            return 0;
        }
    }
    return change_count >= 2 ? step : 0;
}

static const char *blame_values(failure_t *failure, const wrong_t *wrong, certainty_t certainty)
{
    double value = wrong->middle.value, truth = wrong->middle.truth, ratio = value / truth;
    const char *reads = SAY(failure, "it read %.0f for %.0f", value, truth);
    double settled_s = verdict_figure_named(failure->verdict, "settled_s");
    const char *of_beats = failure->vital == VITAL_RATE ? blame_beats(failure) : NULL;
    if (of_beats && is_a_metronome(failure->beats)) {
        return of_beats;
    }
    if (certainty == CERTAINTY_NAMED && wrong->lowest == wrong->highest) {
        return SAY(failure, "%s: the reading hardly moves, if at all", reads);
    }
    if (!isnan(settled_s)) {
        return SAY(failure, "it took %.0f s to come right", settled_s);
    }
    bool was_right = wrong->first - failure->first >= 3;
    if (was_right && *hint_at_overflow(wrong->first->time_s) &&
        (double)wrong->count > 0.5 * (double)(failure->end - wrong->first)) {
        failure->at_s = wrong->first->time_s;
        return SAY(failure, "it went wrong at %.1f s%s", failure->at_s,
                   hint_at_overflow(failure->at_s));
    }
    if (failure->vital == VITAL_RATE && truth < 100 && fabs(ratio - 10) < 1) {
        return SAY(failure, "%s: a digit left on the screen?", reads);
    }
    if (value < 0 || value > HIGHEST_RATE_BPM) {
        return SAY(failure, "%s: an overflow?", reads);
    }
    if (is_frozen(failure, wrong)) {
        return SAY(failure, "the reading stayed frozen at %.4g, for a true %.0f", value, truth);
    }
    bool is_steady = wrong->highest - wrong->lowest < 0.1 * fabs(value) + 1;
    if (failure->vital == VITAL_SPO2 && is_steady && truth >= 90 && value < 75) {
        return SAY(failure, "%s: are red and infrared swapped?", reads);
    }
    if (failure->vital == VITAL_SPO2) {
        return is_steady
                   ? SAY(failure, "%s: its curve is too %s", reads, ratio > 1 ? "high" : "low")
                   : SAY(failure, "its SpO2 wandered from %.0f to %.0f, for a true %.0f",
                         wrong->lowest, wrong->highest, truth);
    }
    double step = step_of(failure->kept);
    if (step >= COARSE_STEP && fabs(value - truth) < fmin(step, 0.4 * truth)) {
        return SAY(failure, "%s: its readings come in steps of %.0f", reads, step);
    }
    const char *noun = failure->vital == VITAL_RATE ? "beat" : "breath";
    if (failure->vital == VITAL_RATE && failure->beats && !of_beats && is_steady) {
        return SAY(failure, "its beats were right, but %s", reads);
    }
    if (ratio > 1.8 && ratio < 2.2) {
        return SAY(failure, "it doubled the %ss, and read %.0f for %.0f", noun, value, truth);
    }
    if (of_beats) {
        return of_beats;
    }
    const char *of_sampling = blame_sampling(failure, reads);
    if (of_sampling && failure->vital == VITAL_RATE && ratio < 1) {
        return of_sampling;
    }
    if (ratio > 0.45 && ratio < 0.55) {
        return SAY(failure, "it missed every second %s, and read %.0f for %.0f", noun, value,
                   truth);
    }
    return is_steady ? reads
                     : SAY(failure, "it gave wrong readings from %.0f to %.0f, for a true %.0f",
                           wrong->lowest, wrong->highest, truth);
}

static const char *blame_readings(failure_t *failure, certainty_t certainty)
{
    const verdict_t *verdict = failure->verdict;
    const comparison_t *last = failure->kept->items + failure->kept->count;
    for (failure->first = failure->kept->items;
         failure->first < last && failure->first->time_s < verdict->from_s; failure->first++) {
    }
    for (failure->end = failure->first; failure->end < last && failure->end->time_s < verdict->to_s;
         failure->end++) {
    }
    wrong_t wrong = find_wrong(failure);
    double coverage = verdict_figure_named(verdict, "coverage");
    bool are_few_wrong = 4 * wrong.count < (size_t)(failure->end - failure->first);
    if (wrong.count == 0 ||
        (are_few_wrong && coverage < limit_of(failure->check, "min_coverage"))) {
        return blame_silence(failure);
    }
    return wrong.last->truth == 0 ? blame_stale(failure, &wrong)
                                  : blame_values(failure, &wrong, certainty);
}

static const char *blame(failure_t *failure, const device_t *device)
{
    const verdict_t *verdict = failure->verdict;
    bool is_count = strcmp(verdict->check, "count") == 0;
    double count = verdict_figure_named(verdict, "count");
    const char *cause = NULL;
    if (failure->vital == VITAL_BEATS && is_count) {
        cause = count == 0
                    ? "it found no beats"
                    : SAY(failure, "it found %.0f false beat%s", count, count == 1 ? "" : "s");
    } else if (failure->vital == VITAL_BEATS && failure->beats) {
        cause = blame_end(failure, "beats", failure->beats->last_s);
        cause = cause ? cause : blame_beats(failure);
    } else if (failure->vital < VITAL_COUNT && is_count && count == 0) {
        cause =
            SAY(failure, "it gave no reading from %.0f to %.0f s", verdict->from_s, verdict->to_s);
    } else if (failure->vital < VITAL_COUNT && json_member(failure->check, "truth")) {
        cause = blame_readings(failure, device->reports[failure->vital].certainty);
    }
    return cause ? cause : SAY(failure, "\"%s\" failed: %s", verdict->name, verdict->measured);
}

cause_t cause_find(arena_t *arena, const planned_case_t *planned, const device_t *device,
                   const evidence_t *evidence, size_t index)
{
    const outcome_t *outcome = &evidence->outcome;
    if (outcome->status == STATUS_CRASHED) {
        const char *crash = outcome->problem.message;
        return (cause_t){
            arena_printf(arena, "%s, %.*s.", planned->during, (int)strcspn(crash, "\n"), crash),
            VITAL_COUNT, outcome->simulated_s};
    }
    const json_t *check = json_member(planned->scenario, "expect")->first;
    for (size_t i = 0; i < index; i++) {
        check = check->next;
    }
    const verdict_t *verdict = &outcome->verdicts[index];
    vital_t vital = planned->vitals[index];
    failure_t failure = {
        .arena = arena,
        .vital = vital,
        .verdict = verdict,
        .check = check,
        .beats = device->reports[VITAL_BEATS].signal ? &evidence->beats : NULL,
        .kept = &evidence->readings[vital % VITAL_COUNT],
        .sample_hz = device->sample_hz,
        .at_s = isnan(verdict->at_s) ? (verdict->from_s + verdict->to_s) / 2 : verdict->at_s,
    };
    const char *what = blame(&failure, device);
    return (cause_t){arena_printf(arena, "%s, %s%s", planned->during, what,
                                  what[strlen(what) - 1] == '?' ? "" : "."),
                     vital, failure.at_s};
}
