#include "tests/respiration-node/score.h"

#include <math.h>
#include <stdlib.h>

#include "sim/report/outcome.h"
#include "tests/respiration-node/cases.h"

#define TRUTH_WINDOW_S 54
#define STEP_S 8
#define KEPT_BREATHS 128

typedef struct {
    score_t *score;
    signal_id_t rate, apnoea, withheld, breath;
    double breaths_s[KEPT_BREATHS];
    size_t breath_count;
    double last_step;
} observer_t;

// NaN with fewer than two breaths.
static double true_rate_bpm(const observer_t *observer, double now_s)
{
    double first_s = INFINITY, last_s = 0;
    int count = 0;
    for (size_t i = 0; i < observer->breath_count && i < KEPT_BREATHS; i++) {
        if (observer->breaths_s[i] > now_s - TRUTH_WINDOW_S) {
            first_s = fmin(first_s, observer->breaths_s[i]);
            last_s = fmax(last_s, observer->breaths_s[i]);
            count++;
        }
    }
    return count < 2 ? NAN : 60 * (count - 1) / (last_s - first_s);
}

static void score_rate(observer_t *observer, double rate_bpm, double now_s)
{
    score_t *score = observer->score;
    double error_bpm = fabs(rate_bpm - true_rate_bpm(observer, now_s));
    if (!isnan(error_bpm)) {
        score->error_sum_bpm += error_bpm;
        score->scored_rates++;
        score->far_off_rates += error_bpm > FAR_OFF_BPM;
    }
    score->rates++;
    score->last_rate_s = now_s - SCORED_FROM_S;
    double step = floor(score->last_rate_s / STEP_S);
    score->steps_with_rate += step > observer->last_step && step < score->steps;
    observer->last_step = step;
}

static void observe(void *context, const change_t *change)
{
    observer_t *observer = context;
    double now_s = s_from_ns(change->time_ns);
    if (change->signal == observer->breath) {
        observer->breaths_s[observer->breath_count++ % KEPT_BREATHS] = now_s;
    } else if (change->signal == observer->rate && now_s >= SCORED_FROM_S) {
        score_rate(observer, change->value, now_s);
    } else if (change->signal == observer->apnoea) {
        score_t *score = observer->score;
        score->first_apnoea_s = fmin(score->first_apnoea_s, now_s - SCORED_FROM_S);
        score->apnoeas += now_s >= SCORED_FROM_S;
    } else if (change->signal == observer->withheld) {
        observer->score->withheld += now_s >= SCORED_FROM_S;
    }
}

bool score_run(score_t *score, arena_t *arena, const char *scenario_text, problem_t *problem)
{
    *score = (score_t){.first_apnoea_s = NAN};
    scenario_t *scenario = trial_load(arena, scenario_text, &score->costs, problem);
    if (!scenario) {
        return false;
    }
    score->steps = (unsigned)((scenario->duration_s - SCORED_FROM_S) / STEP_S);
    timeline_t *timeline = scenario->timeline;
    observer_t observer = {
        .score = score,
        .rate = timeline_find(timeline, "breath_rate_bpm"),
        .apnoea = timeline_find(timeline, "apnoea"),
        .withheld = timeline_find(timeline, "withheld"),
        .breath = timeline_find(timeline, "subject.breath"),
        .last_step = -1,
    };
    timeline_listen(timeline, (listener_t){&observer, .changed = observe});
    const outcome_t *outcome = run_to_end(run_create(scenario, NULL));
    *problem = outcome->problem;
    return outcome->status != STATUS_CRASHED;
}

double score_mean_error_bpm(const score_t *score)
{
    return score->error_sum_bpm / score->scored_rates;
}

double score_coverage(const score_t *score)
{
    return (double)score->steps_with_rate / score->steps;
}

static int compare(const void *one, const void *other)
{
    double difference = *(const double *)one - *(const double *)other;
    return (difference > 0) - (difference < 0);
}

double median_of(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}
