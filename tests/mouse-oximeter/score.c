#include "tests/mouse-oximeter/score.h"

#include "sim/report/outcome.h"

#define KEPT_BEATS 64

typedef struct {
    score_t *score;
    timeline_t *timeline;
    signal_id_t rate, spo2, true_rate, true_spo2, beat;
    double window_s;
    double beats_s[KEPT_BEATS]; // a ring
    size_t beat_count;
} observer_t;

static double true_rate_bpm(const observer_t *observer, int64_t time_ns)
{
    double first_s = INFINITY, last_s = 0, intervals = -1;
    for (size_t i = 0; i < observer->beat_count && i < KEPT_BEATS; i++) {
        double beat_s = observer->beats_s[i];
        if (beat_s > s_from_ns(time_ns) - observer->window_s) {
            first_s = fmin(first_s, beat_s);
            last_s = fmax(last_s, beat_s);
            intervals++;
        }
    }
    return intervals > 0 ? 60 * intervals / (last_s - first_s)
                         : timeline_level(observer->timeline, observer->true_rate, time_ns);
}

static void observe(void *context, const change_t *change)
{
    observer_t *observer = context;
    score_t *score = observer->score;
    if (isnan(change->value)) {
        return;
    }
    if (change->signal == observer->beat) {
        observer->beats_s[observer->beat_count++ % KEPT_BEATS] = s_from_ns(change->time_ns);
    } else if (change->signal == observer->rate) {
        double error_pct = 100 * fabs(change->value / true_rate_bpm(observer, change->time_ns) - 1);
        score->rate_errors_pct += error_pct;
        score->worst_rate_pct = fmax(score->worst_rate_pct, error_pct);
        score->rates++;
    } else if (change->signal == observer->spo2) {
        double truth = timeline_level(observer->timeline, observer->true_spo2, change->time_ns);
        score->spo2_squares += pow(change->value - truth, 2);
        if (score->saturations++ == 0) {
            score->latest_first_s = s_from_ns(change->time_ns);
        }
    }
}

bool score_run(score_t *score, arena_t *arena, const char *scenario_text, double window_s,
               problem_t *problem)
{
    *score = (score_t){.runs = 1};
    scenario_t *scenario = trial_load(arena, scenario_text, &score->costs, problem);
    if (!scenario) {
        return false;
    }
    timeline_t *timeline = scenario->timeline;
    observer_t observer = {
        .score = score,
        .timeline = timeline,
        .rate = timeline_find(timeline, "heart_rate_bpm"),
        .spo2 = timeline_find(timeline, "spo2_pct"),
        .true_rate = timeline_find(timeline, "subject.heart_rate_bpm"),
        .true_spo2 = timeline_find(timeline, "subject.spo2_pct"),
        .beat = timeline_find(timeline, "subject.beat"),
        .window_s = window_s,
    };
    timeline_listen(timeline, (listener_t){&observer, .changed = observe});
    const outcome_t *outcome = run_to_end(run_create(scenario, NULL));
    score->silent_runs = score->rates == 0;
    score->worst_spo2_rms = score_spo2_rms(score);
    *problem = outcome->problem;
    return outcome->status != STATUS_CRASHED;
}

void score_add(score_t *total, const score_t *one)
{
    total->runs += one->runs;
    total->silent_runs += one->silent_runs;
    total->rates += one->rates;
    total->saturations += one->saturations;
    total->rate_errors_pct += one->rate_errors_pct;
    total->worst_rate_pct = fmax(total->worst_rate_pct, one->worst_rate_pct);
    total->spo2_squares += one->spo2_squares;
    total->worst_spo2_rms = fmax(total->worst_spo2_rms, one->worst_spo2_rms);
    total->latest_first_s = fmax(total->latest_first_s, one->latest_first_s);
    costs_add(&total->costs, &one->costs);
}

double score_spo2_rms(const score_t *score)
{
    return sqrt(score->spo2_squares / score->saturations);
}
