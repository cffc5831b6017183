// Puts a firmware of the mouse oximeter through seeded trials, and prints a table of the results.
// It fails if `mouse-oximeter` misses a target, and prints each such case as a scenario.
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "models/units.h"
#include "tests/mouse-oximeter/cases.h"
#include "tests/mouse-oximeter/score.h"

#define USAGE                                                                                      \
    "usage: mouse_trials " TRIAL_OPTIONS " [-p]\n"                                                 \
    "-p tries the published firmware, which has no targets\n"

#define FIRST_READING_S 15

// Long enough for six readings, and for the published firmware's first SpO2.
#define DURATION_S 21
#define PUBLISHED_DURATION_S 37

// A person's beats are uneven, so the truth is their rate over the firmware's record.
#define RECORD_S 8.5

#define FINGER_BOARD                                                                               \
    "{'extends': 'mouse-oximeter', 'blocks': {'ir_tissue': {'calibration': 'maxim'},"              \
    " 'red_tissue': {'calibration': 'maxim', 'spo2_bias_pct': 'subject.spo2_bias_pct'}}}"

typedef enum {
    GOAL_ACCURACY, // in every run: in time, each rate within its limit, and the SpO2's rms too
    GOAL_SILENCE,
    GOAL_NONE,
} goal_t;

typedef struct {
    const char *name;
    const char *(*draw)(const case_t *test);
    size_t count;
    goal_t goal;
    double max_rate_pct, max_spo2_rms;
    bool is_finger;
} trial_t;

static const trial_t trials[] = {
    {"Breathing", case_calm, 41, GOAL_ACCURACY, .max_rate_pct = 1, .max_spo2_rms = 2},
    {"Gasps", case_gasps, 41, GOAL_ACCURACY, .max_rate_pct = 2, .max_spo2_rms = 3},
    {"Flicker", case_flicker, 41, GOAL_ACCURACY, .max_rate_pct = 2, .max_spo2_rms = 3},
    {"No pulse", case_no_pulse, 41, .goal = GOAL_SILENCE},
    {"Empty sensor", case_empty_sensor, 4, .goal = GOAL_SILENCE},
    {"Faint pulse", case_faint_pulse, 11, .goal = GOAL_NONE},
    {"Motion", case_motion, 11, .goal = GOAL_NONE},
    {"Human", case_human, 11, GOAL_ACCURACY, .max_rate_pct = 3, .max_spo2_rms = 2,
     .is_finger = true},
    {"Adults", case_adult, 30, .goal = GOAL_NONE, .is_finger = true},
    {"Patients", case_patient, 30, .goal = GOAL_NONE, .is_finger = true},
    {"Fibrillation", case_fibrillation, 20, .goal = GOAL_NONE, .is_finger = true},
    {"Arrest", case_pulseless_finger, 20, .goal = GOAL_SILENCE, .is_finger = true},
};

typedef struct {
    arena_t *arena;
    const trial_options_t *options; // its flag asks for the published firmware
    const trial_t *trial;
} batch_t;

static const char *scenario_of(const batch_t *batch, size_t job)
{
    const trial_t *trial = batch->trial;
    const trial_options_t *options = batch->options;
    size_t index = job * options->every;
    uint64_t seed = trial_seed(options, (size_t)(trial - trials), index);
    const char *firmware = options->has_flag  ? "'mouse-oximeter-published'"
                           : trial->is_finger ? "{'file': 'mouse-oximeter', 'set': "
                                                "{'human': 1}}"
                                              : "'mouse-oximeter'";
    return trial_json(arena_printf(
        batch->arena, "{'board': %s, 'firmware': %s, 'duration_s': %d, 'seed': %" PRIu64 ", %s}",
        trial->is_finger ? FINGER_BOARD : "'mouse-oximeter'", firmware,
        options->has_flag ? PUBLISHED_DURATION_S : DURATION_S, seed,
        trial->draw(&(case_t){batch->arena, seed, index, trial->count})));
}

static bool run_case(const void *context, size_t job, void *score, problem_t *problem)
{
    const batch_t *batch = context;
    return score_run(score, batch->arena, scenario_of(batch, job),
                     batch->trial->is_finger ? RECORD_S : 0, problem);
}

static bool meets(const trial_t *trial, const score_t *score)
{
    if (trial->goal != GOAL_ACCURACY) {
        return trial->goal == GOAL_NONE || score->rates + score->saturations == 0;
    }
    return score->rates > 0 && score->latest_first_s <= FIRST_READING_S &&
           score->worst_rate_pct <= trial->max_rate_pct &&
           score_spo2_rms(score) <= trial->max_spo2_rms;
}

static void print_row(const char *name, const score_t *total)
{
    printf("| %s | %u of %u | %u |", name, total->runs - total->silent_runs, total->runs,
           total->rates);
    if (total->saturations > 0) {
        printf(" %.2f; %.2f %% | %.2f; %.2f | %.1f s |\n", total->rate_errors_pct / total->rates,
               total->worst_rate_pct, score_spo2_rms(total), total->worst_spo2_rms,
               total->latest_first_s);
    } else {
        printf(" | | |\n");
    }
    fflush(stdout);
}

static bool run_trial(const batch_t *batch, score_t *overall)
{
    const trial_t *trial = batch->trial;
    size_t jobs = trial_job_count(batch->options, trial->count);
    const score_t *scores =
        trial_run_jobs(batch->arena, trial->name, run_case, batch, jobs, sizeof *scores);
    if (!scores) {
        return false;
    }
    bool ok = true;
    score_t total = {0};
    for (const score_t *score = scores; score < scores + jobs; score++) {
        if (!batch->options->has_flag && !meets(trial, score)) {
            fprintf(stderr,
                    "missed, with %u readings from %.1f s, %.2f %% and %.2f points off: %s\n",
                    score->rates, score->latest_first_s, score->worst_rate_pct,
                    score->worst_spo2_rms, scenario_of(batch, (size_t)(score - scores)));
            ok = false;
        }
        score_add(&total, score);
    }
    print_row(trial->name, &total);
    score_add(overall, &total);
    return ok;
}

int main(int argc, char **argv)
{
    trial_options_t options;
    if (!trial_read_options(&options, 'p', argc, argv)) {
        fputs(USAGE, stderr);
        return 2;
    }
    puts("| Trial | Runs with a reading | Readings | Rate: mean error; worst | SpO2 rms; in the "
         "worst run "
         "| Latest first SpO2 |\n|---|---|---|---|---|---|");
    fflush(stdout);
    bool ok = true;
    arena_t arena = {0};
    score_t overall = {0};
    for (const trial_t *trial = trials; trial < trials + COUNT_OF(trials); trial++) {
        if (strstr(trial->name, options.only)) {
            ok &= run_trial(&(batch_t){&arena, &options, trial}, &overall);
        }
    }
    arena_release(&arena);
    costs_print(&overall.costs);
    return !ok || overall.runs == 0;
}
