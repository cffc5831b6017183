#include "sim/init/draft.h"

#include <string.h>

#include "sim/bench/bench.h"
#include "sim/init/activity.h"
#include "sim/init/layout.h"

#define SETTLED_S 10
// The truth rests for as long as a reading may lag, moves, and stays until three times as long.
#define USUAL_LAG_S 10
#define LONGEST_LAG_S 120
#define MOVING_SHARE 0.4
#define SPAN_IN_LAGS 3
// Of a waveform's range: above its second waves, and below its smallest peaks.
#define PEAK_SHARE 0.7

typedef struct {
    const char *truth;
    int from, to; // so far apart that no constant keeps the limits
    const char *limits;
} vital_row_t;

// An error of 25 is above the change from beat to beat at 200 a minute, and below a missed beat at
// 60. A fall of SpO2 dims the red light, which upsets most firmware for a moment.
static const vital_row_t vitals[VITAL_COUNT] = {
    [VITAL_RATE] = {"heart_rate_bpm", 72, 108, "\"max_mae\": 10, \"max_error\": 25"},
    [VITAL_BEATS] = {"heart_rate_bpm", 72, 108},
    [VITAL_SPO2] = {"spo2_pct", 98, 86, "\"max_error\": 4, \"max_wrong_pct\": 20"},
    [VITAL_BREATH_RATE] = {"breath_rate_bpm", 10, 22, "\"max_rms\": 3"},
};

typedef struct {
    arena_t *arena;
    scenario_request_t request;
    const device_t *device;
    const json_t *base;               // all but the subject's changes and the checks
    const char *signals[VITAL_COUNT]; // NULL for those that are not checked
    double settled_s, lag_s;
    draft_t *draft;
    problem_t *problem;
} drafter_t;

static run_t *open_draft(drafter_t *drafter, const json_t *scenario)
{
    drafter->request.text = layout_scenario(drafter->arena, scenario, drafter->request.path);
    run_t *run = run_open(drafter->arena, &drafter->request, NULL, drafter->problem);
    drafter->draft->text = drafter->request.text;
    drafter->draft->outcome = run ? run->outcome : NULL;
    return run;
}

static bool try_draft(drafter_t *drafter, const json_t *scenario)
{
    run_t *run = open_draft(drafter, scenario);
    if (run) {
        run_skip_unwanted(run);
        run_to_end(run);
    }
    return run != NULL;
}

static const json_t *with_change(const drafter_t *drafter, const json_t *scenario, vital_t vital)
{
    const vital_row_t *row = &vitals[vital];
    double from_s = drafter->settled_s + drafter->lag_s;
    if (json_member(json_member(drafter->base, "subject"), row->truth)) {
        return scenario; // the user has set it
    }
    return bench_with(drafter->arena, scenario,
                      "{\"subject\": {\"%s\": {\"start\": %d, \"changes\": "
                      "[{\"from_s\": %g, \"to_s\": %g, \"to\": %d}]}}}",
                      row->truth, row->from, from_s, from_s + round(MOVING_SHARE * drafter->lag_s),
                      row->to);
}

static const json_t *with_check(const drafter_t *drafter, const json_t *scenario, vital_t vital)
{
    arena_t *arena = drafter->arena;
    const report_t *report = &drafter->device->reports[vital];
    const char *signal = bench_quote(arena, drafter->signals[vital]);
    if (vital == VITAL_BEATS) {
        return bench_with_item(
            arena, scenario, "expect",
            "{\"check\": \"matches\", \"signal\": %s, \"truth\": \"subject.beat\", "
            "\"from_s\": %g, \"min_f1\": 0.9}",
            signal, fmin(drafter->settled_s, fmax(2, ceil(report->ready_s))));
    }
    return bench_with_item(
        arena, scenario, "expect",
        "{\"check\": \"tracks\", \"signal\": %s, \"truth\": \"subject.%s\", \"from_s\": %g, "
        "\"max_lag_s\": %g, %s, \"min_coverage\": 0.5%s}",
        signal, vitals[vital].truth, drafter->settled_s, drafter->lag_s, vitals[vital].limits,
        report->period_s > 5 ? arena_printf(arena, ", \"fresh_s\": %.0f", 2 * report->period_s)
                             : "");
}

static const json_t *timed(const drafter_t *drafter, const char *title)
{
    const char *name = arena_printf(drafter->arena, "%s %s", drafter->device->name, title);
    return bench_with(drafter->arena, drafter->base, "{\"name\": %s, \"duration_s\": %g}",
                      bench_quote(drafter->arena, name),
                      drafter->settled_s + SPAN_IN_LAGS * drafter->lag_s);
}

static bool try_vitals(drafter_t *drafter)
{
    bool has_pulse = drafter->signals[VITAL_RATE] || drafter->signals[VITAL_BEATS];
    const json_t *scenario = timed(drafter, has_pulse ? "with a pulse that rises from rest"
                                                      : "with a subject who starts at rest");
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        if (drafter->signals[vital]) {
            scenario = with_check(drafter, with_change(drafter, scenario, vital), vital);
        }
    }
    return try_draft(drafter, scenario);
}

// NULL if it is not checked.
static const verdict_t *verdict_on(const drafter_t *drafter, vital_t vital)
{
    size_t index = 0;
    for (vital_t before = 0; before < vital; before++) {
        index += drafter->signals[before] != NULL;
    }
    const outcome_t *outcome = drafter->draft->outcome;
    return drafter->signals[vital] && index < outcome->verdict_count ? &outcome->verdicts[index]
                                                                     : NULL;
}

static bool fails_though_it_followed(const drafter_t *drafter, vital_t vital)
{
    const verdict_t *verdict = verdict_on(drafter, vital);
    return verdict && !verdict->passed && drafter->draft->outcome->status == STATUS_FAILED &&
           drafter->device->reports[vital].certainty == CERTAINTY_FOLLOWS;
}

// The first number is always called "reading", so that commands for it hold for any firmware.
static void name_signals(drafter_t *drafter)
{
    arena_t *arena = drafter->arena;
    const report_t *reports = drafter->device->reports;
    json_t *board = json_copy_members(arena, json_member(drafter->base, "board"));
    json_t *probes = json_member(board, "probes");
    bool has_reading = json_member(probes, "reading");
    if (probes) {
        probes = json_copy_members(arena, probes);
        json_put(board, probes);
    }
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const report_t *report = &reports[vital];
        json_t *probe = report->certainty ? json_member(probes, report->signal) : NULL;
        bool is_a_guess = vital == VITAL_BEATS && report->certainty < CERTAINTY_FOLLOWS &&
                          reports[VITAL_RATE].certainty;
        drafter->signals[vital] = report->certainty && !is_a_guess ? report->signal : NULL;
        if (probe && vital != VITAL_BEATS && !has_reading) {
            probe->key = drafter->signals[vital] = "reading";
            has_reading = true;
        }
    }
    json_t *base = json_copy_members(arena, drafter->base);
    json_put(base, board);
    drafter->base = base;
}

static const char *finding_on_vitals(const drafter_t *drafter)
{
    const verdict_t *rate = verdict_on(drafter, VITAL_RATE);
    if (!rate) {
        return "It printed no heart rate that could be recognised. The scenario checks what was "
               "found above.";
    }
    if (rate->passed) {
        return "The heart rate that it printed followed a resting pulse, and its rise.";
    }
    return rate->at_s >= drafter->settled_s + drafter->lag_s
               ? "The heart rate that it printed did not follow the pulse."
               : "The heart rate that it printed did not follow a resting pulse.";
}

static bool draft_vitals(drafter_t *drafter)
{
    name_signals(drafter);
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const report_t *report = &drafter->device->reports[vital];
        if (drafter->signals[vital] && report->certainty >= CERTAINTY_MOVES) {
            drafter->settled_s = fmax(drafter->settled_s, ceil(report->ready_s));
            drafter->lag_s = fmax(drafter->lag_s, USUAL_LAG_S * ceil(report->period_s / 5));
        }
    }
    drafter->lag_s = fmin(drafter->lag_s, LONGEST_LAG_S);
    if (!try_vitals(drafter)) {
        return false;
    }
    // How fast a reading must be is for the user to say. Its limits of error never change.
    bool is_slow = fails_though_it_followed(drafter, VITAL_RATE) ||
                   fails_though_it_followed(drafter, VITAL_SPO2) ||
                   fails_though_it_followed(drafter, VITAL_BREATH_RATE);
    if (is_slow && drafter->lag_s < LONGEST_LAG_S) {
        drafter_t quick = *drafter;
        draft_t first = *drafter->draft;
        drafter->settled_s += drafter->lag_s;
        drafter->lag_s = fmin(3 * drafter->lag_s, LONGEST_LAG_S);
        if (!try_vitals(drafter)) {
            return false;
        }
        if (outcome_failure_count(drafter->draft->outcome) >=
            outcome_failure_count(first.outcome)) {
            *drafter = quick;
            *drafter->draft = first;
        }
    }
    drafter->draft->finding = finding_on_vitals(drafter);
    return true;
}

// It fails, until the firmware or the probe has been mended.
static bool draft_placeholder(drafter_t *drafter)
{
    drafter->base =
        bench_with(drafter->arena, drafter->base,
                   "{\"description\": \"No vital sign was found, so the probe is only an "
                   "example\", \"board\": "
                   "{\"probes\": {\"reading\": {\"serial\": \"BPM[:= ]*([0-9.]+)\"}}}}");
    drafter->signals[VITAL_RATE] = "reading";
    drafter->draft->finding =
        "It printed no heart rate that could be recognised. Mend the cause, or else the board or "
        "the probe \"reading\" in the scenario.";
    return try_vitals(drafter);
}

// For firmware that leaves the counting to whoever receives its waveform. The draft is kept only if
// it passes, which its finding then shows.
static bool try_peaks(drafter_t *drafter, const activity_t *activity)
{
    static const struct {
        vital_t vital;
        const char *truth, *limits;
    } rhythms[] = {
        {VITAL_BEATS, "beat", ""},
        {VITAL_BREATH_RATE, "breath", ", \"within_s\": 0.75, \"max_lag_s\": 5"},
    };
    arena_t *arena = drafter->arena;
    double level = activity->lowest + PEAK_SHARE * (activity->highest - activity->lowest);
    const json_t *scenario = timed(drafter, "streams a waveform whose rate rises from rest");
    scenario =
        bench_with(arena, scenario, "{\"board\": {\"probes\": {\"reading\": %s, \"peak\": %s}}}",
                   drafter->device->echo, drafter->device->echo);
    scenario = bench_with(
        arena, scenario,
        "{\"board\": {\"probes\": {\"peak\": {\"rises_past\": %.*g, \"every_s\": 0.2}}}}",
        fabs(level) < 1000 ? 3 : 6, level);
    for (size_t i = 0; i < COUNT_OF(rhythms) && !drafter->draft->finding; i++) {
        if (!try_draft(
                drafter,
                bench_with_item(
                    arena, with_change(drafter, scenario, rhythms[i].vital), "expect",
                    "{\"check\": \"matches\", \"signal\": \"peak\", \"truth\": \"subject.%s\", "
                    "\"from_s\": 3, \"min_f1\": 0.9%s}",
                    rhythms[i].truth, rhythms[i].limits))) {
            return false;
        }
        const outcome_t *outcome = drafter->draft->outcome;
        if (outcome->status == STATUS_PASSED) {
            drafter->draft->finding = arena_printf(arena,
                                                   "It printed no heart rate, but streams its "
                                                   "sensor's samples. The scenario checks that "
                                                   "each %s is a peak among them.",
                                                   rhythms[i].truth);
        }
    }
    return true;
}

static bool draft_activity(drafter_t *drafter)
{
    arena_t *arena = drafter->arena;
    const json_t *scenario = timed(drafter, "keeps running");
    double from_s = drafter->settled_s + drafter->lag_s;
    const char *echo = drafter->device->echo;
    if (echo) {
        scenario =
            bench_with(arena, scenario, "{\"board\": {\"probes\": {\"reading\": %s}}}", echo);
    }
    run_t *run = open_draft(drafter, scenario);
    if (!run) {
        return false;
    }
    activity_t activity = activity_watch(run, from_s);
    if (echo && activity.highest > activity.lowest && strstr(echo, "\"serial\"") &&
        !try_peaks(drafter, &activity)) {
        return false;
    }
    if (drafter->draft->finding) {
        return true;
    }
    bool waits_on_sensor = drafter->device->has_sensor && !echo && !activity.still_gives_numbers;
    if (waits_on_sensor || activity.has_stopped_talking || run->outcome->status ||
        (!echo && run->outcome->warnings.count)) {
        return draft_placeholder(drafter);
    }
    for (size_t i = 0; i < activity.count; i++) {
        scenario = bench_with_item(
            arena, scenario, "expect",
            "{\"check\": \"count\", \"signal\": \"%s\", \"from_s\": %g, \"min\": %u}",
            activity.signals[i], from_s, activity.counts[i] / 2);
    }
    if (activity.count == 0) {
        drafter->draft->finding = "It printed no heart rate and did nothing that could be checked, "
                                  "so the scenario has no checks yet.";
        drafter->draft->text = layout_scenario(arena, scenario, drafter->request.path);
        drafter->draft->outcome = run->outcome;
        return true;
    }
    drafter->draft->finding = "It printed no heart rate that could be recognised, so the scenario "
                              "checks only that it keeps running, and passes with a dead sensor.";
    return try_draft(
        drafter, bench_with(arena, scenario, "{\"needs_no_pulse\": \"It reports no vital sign\"}"));
}

bool draft_make(arena_t *arena, const scenario_request_t *request, const device_t *device,
                const char *schema, draft_t *draft, problem_t *problem)
{
    *draft = (draft_t){0};
    const json_t *base = bench_with(arena, device->bench, "{\"format\": 1}");
    base = bench_with_preset(arena, base);
    if (schema) {
        base = bench_with(arena, base, "{\"$schema\": %s}", bench_quote(arena, schema));
    }
    drafter_t drafter = {arena,
                         *request,
                         device,
                         base,
                         .settled_s = SETTLED_S,
                         .lag_s = USUAL_LAG_S,
                         .draft = draft,
                         .problem = problem};
    if (device_reports_anything(device)) {
        return draft_vitals(&drafter);
    }
    bool has_no_vital_sign =
        !device->has_crashed && (device->echo || !device->has_sensor || device->has_no_vital_words);
    return has_no_vital_sign ? draft_activity(&drafter) : draft_placeholder(&drafter);
}
