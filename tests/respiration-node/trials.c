// Puts a firmware of the respiration node through seeded trials, and prints a table of the results.
// It fails if `respiration-node` misses a target, and prints each such case as a scenario.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/units.h"
#include "tests/respiration-node/cases.h"
#include "tests/respiration-node/score.h"

#define USAGE                                                                                      \
    "usage: respiration_trials " TRIAL_OPTIONS " [-p]\n"                                           \
    "-p tries the published firmware, which has no targets\n"

#define MAX_CASES 40

// Of the ATmega328P, with the stack at its deepest.
#define RAM_BYTES 2048
#define MIN_SPARE_RAM_BYTES 200

// The limits are on each run, but those of honesty are on all together.
typedef enum {
    GOAL_ACCURACY, // of the mean error, with no apnoea
    GOAL_APNOEA,   // of the time until it is reported, after which no rate may come
    GOAL_SILENCE,  // of the time until the last rate
    GOAL_HONESTY,  // of the share of all reports that are a rate far off, or a false apnoea
} goal_t;

#define ONLY_MEASURED NAN

typedef struct {
    const char *name;
    const char *(*draw)(const case_t *test);
    size_t count;
    goal_t goal;
    double limit, min_coverage;
} trial_t;

static const trial_t trials[] = {
    {"Finger, 6 to 45", case_finger, 40, GOAL_ACCURACY, 1, 0.9},
    {"Finger, irregular", case_finger_irregular, 20, GOAL_ACCURACY, ONLY_MEASURED, 0},
    {"Finger, faint modulation", case_finger_faint, 20, GOAL_ACCURACY, ONLY_MEASURED, 0},
    {"Finger, apnoea", case_finger_apnoea, 20, GOAL_APNOEA, 30, 0},
    {"Finger, motion", case_finger_motion, 10, GOAL_SILENCE, ONLY_MEASURED, 0},
    {"Finger, pulse lost", case_finger_no_pulse, 10, GOAL_SILENCE, 4, 0},
    {"Finger, never breathing", case_finger_never_breathing, 20, GOAL_SILENCE, ONLY_MEASURED, 0},
    {"Chest, 6 to 60", case_chest, 40, GOAL_ACCURACY, 1, 0.9},
    {"Chest, irregular", case_chest_irregular, 20, GOAL_ACCURACY, ONLY_MEASURED, 0},
    {"Chest, apnoea", case_chest_apnoea, 20, GOAL_APNOEA, 30, 0},
    {"Chest, motion", case_chest_motion, 10, GOAL_SILENCE, 4, 0},
    {"Chest, never breathing", case_chest_never_breathing, 10, GOAL_SILENCE, 0, 0},
    {"BIDMC", case_bidmc, BIDMC_RECORDS, GOAL_ACCURACY, ONLY_MEASURED, 0},
    {"Slight motion, finger", case_finger_swaying, 20, GOAL_ACCURACY, ONLY_MEASURED, 0},
    {"Slight motion, finger in apnoea", case_finger_swaying_apnoea, 20, GOAL_SILENCE, ONLY_MEASURED,
     0},
    {"Slight motion, chest", case_chest_swaying, 10, GOAL_ACCURACY, ONLY_MEASURED, 0},
    {"Slight motion, chest in apnoea", case_chest_swaying_apnoea, 10, GOAL_SILENCE, ONLY_MEASURED,
     0},
    {"People, finger, patient", case_patient, 40, GOAL_HONESTY, 0.05, 0.6},
    {"People, finger, adult", case_adult, 20, GOAL_HONESTY, 0.05, 0.7},
    {"People, finger, early beats", case_early_beats, 20, GOAL_HONESTY, 0.05, 0.3},
    {"People, finger, fibrillation", case_fibrillation, 20, GOAL_HONESTY, 0.05, 0},
    {"People, finger, bigeminy", case_bigeminy, 20, GOAL_HONESTY, 0.05, 0},
    {"People, finger, walking", case_walking, 20, GOAL_HONESTY, 0.05, 0},
    {"People, finger, apnoea", case_patient_apnoea, 20, GOAL_APNOEA, ONLY_MEASURED, 0},
    {"People, chest, patient", case_patient, 20, GOAL_HONESTY, 0.01, 0.9},
    {"People, chest, adult", case_adult, 20, GOAL_HONESTY, 0.01, 0.9},
    {"People, chest, fibrillation", case_fibrillation, 10, GOAL_HONESTY, 0.01, 0.9},
    {"People, chest, bigeminy", case_bigeminy, 10, GOAL_HONESTY, 0.01, 0.9},
    {"People, chest, walking", case_walking, 20, GOAL_HONESTY, 0.01, 0.3},
    {"People, chest, apnoea", case_patient_apnoea, 10, GOAL_APNOEA, 30, 0},
};

typedef struct {
    arena_t *arena;
    const trial_options_t *options; // its flag asks for the published firmware
    const trial_t *trial;
    size_t jobs;
    const score_t *scores;
} batch_t;

static const char *scenario_of(const batch_t *batch, size_t job)
{
    const trial_t *trial = batch->trial;
    const trial_options_t *options = batch->options;
    size_t index = job * options->every;
    case_t test = {batch->arena,
                   trial_seed(options, (size_t)(trial - trials), index),
                   index,
                   trial->count,
                   getenv("VITALRIG_RECORDINGS"),
                   strstr(trial->name, "chest") != NULL};
    return case_scenario(&test, trial->draw(&test),
                         options->has_flag ? "respiration-node-published" : "respiration-node");
}

static bool run_case(const void *context, size_t job, void *score, problem_t *problem)
{
    const batch_t *batch = context;
    return score_run(score, batch->arena, scenario_of(batch, job), problem);
}

static bool meets(const trial_t *trial, const score_t *score)
{
    if (trial->goal == GOAL_ACCURACY) {
        return score_mean_error_bpm(score) <= trial->limit &&
               score_coverage(score) >= trial->min_coverage && isnan(score->first_apnoea_s);
    }
    if (trial->goal == GOAL_APNOEA) {
        return score->first_apnoea_s <= trial->limit && score->last_rate_s < score->first_apnoea_s;
    }
    return score->last_rate_s <= trial->limit;
}

static double mean_coverage(const batch_t *batch)
{
    double coverage = 0;
    for (size_t job = 0; job < batch->jobs; job++) {
        coverage += score_coverage(&batch->scores[job]) / (double)batch->jobs;
    }
    return coverage;
}

static bool is_honest(const batch_t *batch)
{
    unsigned misleading = 0, reports = 0;
    for (const score_t *score = batch->scores; score < batch->scores + batch->jobs; score++) {
        misleading += score->far_off_rates + score->apnoeas;
        reports += score->rates + score->apnoeas + score->withheld;
    }
    if (reports == 0 || misleading > batch->trial->limit * reports ||
        mean_coverage(batch) < batch->trial->min_coverage) {
        fprintf(stderr, "missed: %u of %u reports mislead, with a coverage of %.2f, in \"%s\"\n",
                misleading, reports, mean_coverage(batch), batch->trial->name);
        return false;
    }
    return true;
}

static bool meets_all(const batch_t *batch)
{
    bool has_target = !batch->options->has_flag && !isnan(batch->trial->limit), ok = true;
    if (has_target && batch->trial->goal == GOAL_HONESTY) {
        return is_honest(batch);
    }
    for (size_t job = 0; has_target && job < batch->jobs; job++) {
        if (!meets(batch->trial, &batch->scores[job])) {
            fprintf(stderr, "missed: %s\n", scenario_of(batch, job));
            ok = false;
        }
    }
    return ok;
}

static void print_accuracy(const batch_t *batch)
{
    double errors_bpm[MAX_CASES], sum_bpm = 0;
    size_t count = 0, apnoeic = 0;
    unsigned scored = 0, far_off = 0;
    for (const score_t *score = batch->scores; score < batch->scores + batch->jobs; score++) {
        apnoeic += !isnan(score->first_apnoea_s);
        scored += score->scored_rates;
        far_off += score->far_off_rates;
        if (score->scored_rates > 0) {
            sum_bpm += errors_bpm[count++] = score_mean_error_bpm(score);
        }
        if (batch->trial->draw == case_bidmc) {
            printf("%.2f in %.0f %%, ", score_mean_error_bpm(score), 100 * score_coverage(score));
        }
    }
    if (count > 0) {
        double median_bpm = median_of(errors_bpm, count);
        printf("error: median %.2f, mean %.2f, worst %.2f; ", median_bpm, sum_bpm / (double)count,
               errors_bpm[count - 1]);
        printf("%.1f %% of %u rates in %zu runs are over %d off; ", 100.0 * far_off / scored,
               scored, count, FAR_OFF_BPM);
    }
    printf("false apnoea in %zu", apnoeic);
}

static void print_apnoea(const batch_t *batch)
{
    double delays_s[MAX_CASES];
    size_t count = 0;
    for (const score_t *score = batch->scores; score < batch->scores + batch->jobs; score++) {
        if (score->first_apnoea_s > 0) {
            delays_s[count++] = score->first_apnoea_s;
        }
    }
    printf("reported in %zu", count);
    if (count > 0) {
        double median_s = median_of(delays_s, count);
        printf(", after a median of %.0f s and at most %.0f s", median_s, delays_s[count - 1]);
    }
}

static void print_silence(const batch_t *batch)
{
    double lasts_s[MAX_CASES];
    size_t count = 0;
    for (const score_t *score = batch->scores; score < batch->scores + batch->jobs; score++) {
        if (score->rates > 0) {
            lasts_s[count++] = score->last_rate_s;
        }
    }
    printf("a rate in %zu", count);
    if (count > 0) {
        double median_s = median_of(lasts_s, count);
        printf(", the last after a median of %.0f s and at most %.0f s", median_s,
               lasts_s[count - 1]);
    }
}

static void print_row(const batch_t *batch)
{
    static void (*const printers[])(const batch_t *) = {[GOAL_ACCURACY] = print_accuracy,
                                                        [GOAL_APNOEA] = print_apnoea,
                                                        [GOAL_SILENCE] = print_silence,
                                                        [GOAL_HONESTY] = print_accuracy};
    printf("| %s | %zu | %.1f %% | ", batch->trial->name, batch->jobs, 100 * mean_coverage(batch));
    printers[batch->trial->goal](batch);
    puts(" |");
    fflush(stdout);
}

static bool run_trial(const trial_t *trial, const trial_options_t *options, costs_t *costs)
{
    arena_t arena = {0};
    batch_t batch = {&arena, options, trial, .jobs = trial_job_count(options, trial->count)};
    batch.scores =
        trial_run_jobs(&arena, trial->name, run_case, &batch, batch.jobs, sizeof(score_t));
    bool ok = batch.scores && meets_all(&batch);
    if (batch.scores) {
        print_row(&batch);
        for (size_t job = 0; job < batch.jobs; job++) {
            costs_add(costs, &batch.scores[job].costs);
        }
    }
    arena_release(&arena);
    return ok;
}

int main(int argc, char **argv)
{
    trial_options_t options;
    if (!trial_read_options(&options, 'p', argc, argv)) {
        fputs(USAGE, stderr);
        return 2;
    }
    puts("| Trial | Runs | Steps with a rate | Result |\n|---|---|---|---|");
    fflush(stdout);
    const char *recordings = getenv("VITALRIG_RECORDINGS");
    bool ok = true;
    costs_t costs = {0};
    for (const trial_t *trial = trials; trial < trials + COUNT_OF(trials); trial++) {
        if (!strstr(trial->name, options.only)) {
            continue;
        }
        if (trial->draw == case_bidmc && !(recordings && *recordings)) {
            printf("| %s | | | skipped, since VITALRIG_RECORDINGS is unset |\n", trial->name);
        } else {
            ok &= run_trial(trial, &options, &costs);
        }
    }
    costs_print(&costs);
    if (!options.has_flag &&
        costs.static_bytes + costs.stack_bytes > RAM_BYTES - MIN_SPARE_RAM_BYTES) {
        fprintf(stderr, "missed: under %d bytes of RAM are spare\n", MIN_SPARE_RAM_BYTES);
        ok = false;
    }
    return !ok || costs.load_count == 0;
}
