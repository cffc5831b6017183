#include "sim/grade/evidence.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/choices.h"
#include "sim/checks/truth_history.h"

#define PAIRED_WITHIN_NS (NS_PER_S * 15 / 100)
#define LONGEST_LAG_NS NS_PER_S

typedef struct {
    int64_t time_ns;
    double height;
    bool is_missed;
} beat_t;

typedef struct {
    beat_t items[MAX_KEPT_BEATS];
    size_t count;
} beats_t;

typedef struct {
    double least, most, sum, count;
} tally_t;

typedef struct {
    timeline_t *timeline;
    signal_id_t height;
    beats_t true_beats, found_beats;
    int64_t lag_ns;
} beat_log_t;

static void keep_reading(void *context, const change_t *change)
{
    kept_readings_t *kept = context;
    if (kept->count < MAX_KEPT_READINGS) {
        kept->items[kept->count++] =
            (comparison_t){(float)s_from_ns(change->time_ns), (float)change->value, NAN};
    }
}

static void tally_reading(void *context, const change_t *change)
{
    tally_t *tally = context;
    *tally = (tally_t){fmin(tally->least, change->value), fmax(tally->most, change->value),
                       tally->sum + change->value, tally->count + 1};
}

static void keep_beat(void *context, const change_t *change)
{
    beats_t *beats = context;
    if (change->is_event && beats->count < MAX_KEPT_BEATS) {
        beats->items[beats->count++] = (beat_t){.time_ns = change->time_ns};
    }
}

// The height is that of the latest beat, so it is read once the step of that beat is over.
static void keep_height(void *context, int64_t time_ns)
{
    beat_log_t *log = context;
    if (log->true_beats.count > 0 && log->true_beats.items[log->true_beats.count - 1].height == 0) {
        log->true_beats.items[log->true_beats.count - 1].height =
            timeline_level(log->timeline, log->height, time_ns);
    }
}

static beat_log_t *log_beats(scenario_t *scenario, signal_id_t found)
{
    timeline_t *timeline = scenario->timeline;
    beat_log_t *log = ARENA_NEW(scenario->arena, beat_log_t);
    log->timeline = timeline;
    log->height = timeline_find(timeline, "subject.beat_height");
    timeline_add_use(timeline, log->height, USE_WANTED);
    timeline_follow(timeline, timeline_find(timeline, "subject.beat"),
                    (listener_t){&log->true_beats, .changed = keep_beat});
    timeline_follow(timeline, found, (listener_t){&log->found_beats, .changed = keep_beat});
    timeline_listen(timeline, (listener_t){log, .stepped = keep_height});
    return log;
}

static void mark_missed(void *context, int64_t due_ns, bool is_missed)
{
    beat_log_t *log = context;
    for (size_t i = 0; is_missed && i < log->true_beats.count; i++) {
        beat_t *beat = &log->true_beats.items[i];
        beat->is_missed |= llabs(beat->time_ns + log->lag_ns - due_ns) < NS_PER_S / 100;
    }
}

static pairing_score_t pair(arena_t *arena, beat_log_t *log, pairing_settings_t settings,
                            int64_t end_ns)
{
    pairing_t *pairing = pairing_create(arena, settings);
    if (settings.min_lag_ns == settings.max_lag_ns) {
        log->lag_ns = settings.min_lag_ns;
        pairing_report_errors(pairing, mark_missed, log);
    }
    const beats_t *truth = &log->true_beats, *found = &log->found_beats;
    for (size_t i = 0, k = 0; i < truth->count || k < found->count;) {
        if (k == found->count ||
            (i < truth->count && truth->items[i].time_ns <= found->items[k].time_ns)) {
            pairing_add(pairing, PAIRING_TRUTH, truth->items[i++].time_ns);
        } else {
            pairing_add(pairing, PAIRING_EVENT, found->items[k++].time_ns);
        }
    }
    return pairing_score(pairing, end_ns);
}

static bool lies_in(const pairing_settings_t *window, int64_t time_ns)
{
    return time_ns >= window->from_ns && time_ns < window->to_ns;
}

static int by_size(const void *one, const void *other)
{
    double difference = *(const double *)one - *(const double *)other;
    return (difference > 0) - (difference < 0);
}

static void weigh_missed(arena_t *arena, const beats_t *truth, const pairing_settings_t *window,
                         beat_evidence_t *evidence)
{
    double *delays_s = ARENA_ARRAY(arena, double, truth->count + 1);
    double heights[2] = {0}; // of the found, and of the missed
    size_t counts[2] = {0};
    int64_t found_ns = 0;
    for (const beat_t *beat = truth->items; beat < truth->items + truth->count; beat++) {
        if (lies_in(window, beat->time_ns)) {
            delays_s[counts[1]] = s_from_ns(beat->time_ns - found_ns);
            heights[beat->is_missed] += beat->height;
            counts[beat->is_missed]++;
        }
        found_ns = beat->is_missed ? found_ns : beat->time_ns;
    }
    qsort(delays_s, counts[1], sizeof *delays_s, by_size);
    evidence->missed_soon_s = counts[1] > 0 ? delays_s[counts[1] * 4 / 5] : NAN;
    evidence->missed_height = heights[1] / (double)counts[1] / (heights[0] / (double)counts[0]);
}

static void weigh_found(const beats_t *found, const pairing_settings_t *window,
                        beat_evidence_t *evidence)
{
    double count = 0, sum_s = 0, squares = 0;
    evidence->shortest_gap_s = NAN;
    for (size_t i = 1; i < found->count; i++) {
        if (lies_in(window, found->items[i].time_ns)) {
            double gap_s = s_from_ns(found->items[i].time_ns - found->items[i - 1].time_ns);
            evidence->shortest_gap_s = fmin(evidence->shortest_gap_s, gap_s);
            count++;
            sum_s += gap_s;
            squares += gap_s * gap_s;
        }
    }
    double mean_s = count >= 3 ? sum_s / count : NAN;
    evidence->mean_gap_s = mean_s;
    evidence->gap_spread_s = sqrt(fabs(squares / count - mean_s * mean_s));
    evidence->last_s = found->count > 0 ? s_from_ns(found->items[found->count - 1].time_ns) : NAN;
}

static void weigh_beats(const run_t *run, beat_log_t *log, beat_evidence_t *evidence)
{
    arena_t *arena = run->scenario->arena;
    const verdict_t *verdict = run->outcome->verdicts;
    for (size_t i = run->outcome->verdict_count; i-- > 0;) {
        verdict = run->outcome->verdicts[i].passed ? verdict : &run->outcome->verdicts[i];
    }
    pairing_settings_t window = {PAIRED_WITHIN_NS, 0, LONGEST_LAG_NS, ns_from_s(verdict->from_s),
                                 ns_from_s(verdict->to_s)};
    // Once to find the lag, and once to find the errors at it.
    pairing_score_t score = pair(arena, log, window, run_now_ns(run));
    pair(arena, log, score.settings, run_now_ns(run));
    *evidence = (beat_evidence_t){score.paired, score.missed, .extra = score.extra};
    weigh_missed(arena, &log->true_beats, &window, evidence);
    weigh_found(&log->found_beats, &window, evidence);
}

// The window and the lag are known only now, so the history reaches back over the whole run.
static void add_truth(const truth_history_t *history, const verdict_t *verdict,
                      kept_readings_t *kept)
{
    int64_t lag_ns = ns_from_s(fmax(verdict_figure_named(verdict, "lag_s"), 0));
    int64_t window_ns = ns_from_s(fmax(verdict_figure_named(verdict, "window_s"), 0));
    for (comparison_t *item = kept->items; item < kept->items + kept->count; item++) {
        item->truth =
            (float)truth_history_mean(history, ns_from_s(item->time_s) - lag_ns, window_ns);
    }
}

// The index of the check that a figure is `of`; `check_count` if the case has none of that name.
static size_t check_of(const scenario_t *scenario, const char *of)
{
    const char *dot = strrchr(of, '.');
    size_t index = 0;
    for (; index < scenario->check_count; index++) {
        const char *name = scenario->checks[index].name;
        if (dot && name && strlen(name) == (size_t)(dot - of) &&
            strncmp(name, of, strlen(name)) == 0) {
            break;
        }
    }
    return index;
}

// Whether the trial has a check of that name, though perhaps not for this case or this device.
static bool is_of_a_check(arena_t *arena, const trial_t *trial, const char *of)
{
    const char *dot = strrchr(of, '.');
    const char *wanted = arena_copy(arena, of, dot ? (size_t)(dot - of) : 0);
    for (size_t i = 0; i <= trial->group_count; i++) {
        const json_t *scenario = i == 0 ? trial->scenario : trial->groups[i - 1].scenario;
        JSON_FOR_EACH (check, json_member(scenario, "expect")) {
            const char *name = json_member_text(check, "name");
            const char *signal = json_member_text(check, "signal");
            name = name || trial_vital_named(signal) == VITAL_COUNT ? name : signal;
            if (name && strcmp(name, wanted) == 0) {
                return true;
            }
        }
    }
    return false;
}

static bool has_figure(const check_t *check, const char *of, problem_t *problem)
{
    verdict_t verdict;
    check_judge_so_far(check, 0, NEVER_NS, &verdict);
    choices_t choices = {.wanted = strrchr(of, '.') + 1};
    for (size_t i = 0; i < verdict.figure_count; i++) {
        if (choices_match(&choices, verdict.figures[i].name)) {
            return true;
        }
    }
    return CHOICES_FAIL(&choices, problem, "that check gives no figure \"%s\"", choices.wanted);
}

bool evidence_check_figures(scenario_t *scenario, const planned_case_t *planned, problem_t *problem)
{
    const trial_t *trial = planned->trial;
    for (const figure_rule_t *rule = trial->figures; rule < trial->figures + trial->figure_count;
         rule++) {
        size_t index = rule->of ? check_of(scenario, rule->of) : 0;
        bool ok = !rule->of;
        if (rule->of && index < scenario->check_count) {
            ok = has_figure(&scenario->checks[index], rule->of, problem);
        } else if (rule->of) {
            signal_id_t signal = timeline_find(scenario->timeline, rule->of);
            ok = is_of_a_check(scenario->arena, trial, rule->of) ||
                 (signal != NO_SIGNAL &&
                  timeline_signal(scenario->timeline, signal)->kind == SIGNAL_READING) ||
                 FAIL(problem, "\"%s\" is neither CHECK.FIGURE nor a signal with readings",
                      rule->of);
        }
        if (!ok) {
            return json_blame(problem, rule->json);
        }
    }
    return true;
}

static double taken_from(const tally_t *tally, take_t take)
{
    double sum = take == TAKE_MEAN ? tally->sum / tally->count : tally->sum;
    return take == TAKE_MOST ? tally->most : take == TAKE_LEAST ? tally->least : sum;
}

static void take_figures(const run_t *run, const trial_t *trial, const tally_t *tallies,
                         evidence_t *evidence)
{
    for (size_t i = 0; i < trial->figure_count; i++) {
        const figure_rule_t *rule = &trial->figures[i];
        size_t index = rule->of ? check_of(run->scenario, rule->of) : SIZE_MAX;
        bool is_of_check = index < run->scenario->check_count;
        evidence->has_figure[i] = is_of_check || tallies[i].count > 0;
        evidence->figures[i] = is_of_check ? verdict_figure_named(&run->outcome->verdicts[index],
                                                                  strrchr(rule->of, '.') + 1)
                                           : taken_from(&tallies[i], (take_t)rule->take);
    }
}

void evidence_gather(run_t *run, const planned_case_t *planned, const device_t *device,
                     evidence_t *evidence)
{
    scenario_t *scenario = run->scenario;
    timeline_t *timeline = scenario->timeline;
    const trial_t *trial = planned->trial;

    tally_t tallies[MAX_TRIAL_FIGURES];
    for (size_t i = 0; i < trial->figure_count; i++) {
        const char *of = trial->figures[i].of;
        signal_id_t signal = of ? timeline_find(timeline, of) : NO_SIGNAL;
        tallies[i] = (tally_t){NAN, .most = NAN};
        if (signal != NO_SIGNAL) {
            timeline_follow(timeline, signal, (listener_t){&tallies[i], .changed = tally_reading});
        }
    }
    // Each vital sign's readings are held against the truth of its first check that has one.
    truth_history_t *truths[MAX_CHECKS] = {NULL};
    bool is_kept[VITAL_COUNT + 1] = {[VITAL_BEATS] = true, [VITAL_COUNT] = true};
    for (size_t i = 0; i < scenario->check_count; i++) {
        const check_t *check = &scenario->checks[i];
        vital_t vital = planned->vitals[i];
        if (!is_kept[vital] && check->truth != NO_SIGNAL) {
            is_kept[vital] = true;
            truths[i] =
                truth_history_create(scenario->arena, timeline, check->truth, run_end_ns(run));
            timeline_follow(timeline, check->signal,
                            (listener_t){&evidence->readings[vital], .changed = keep_reading});
        }
    }
    const char *beats = device->reports[VITAL_BEATS].signal;
    signal_id_t found =
        beats ? scenario_find_signal(scenario, beats, "", &(problem_t){""}) : NO_SIGNAL;
    beat_log_t *log = found == NO_SIGNAL ? NULL : log_beats(scenario, found);

    run_skip_unwanted(run);
    run_to_end(run);

    for (size_t i = 0; i < scenario->check_count; i++) {
        if (truths[i]) {
            add_truth(truths[i], &run->outcome->verdicts[i],
                      &evidence->readings[planned->vitals[i]]);
        }
    }
    if (log) {
        weigh_beats(run, log, &evidence->beats);
    }
    take_figures(run, trial, tallies, evidence);
}
