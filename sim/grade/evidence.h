// What is kept of one case beyond its verdicts: for figures, for plots, and to tell why it failed.
// It holds no pointers, so it can be copied between processes.
#pragma once

#include "sim/grade/card.h"
#include "sim/grade/plan.h"
#include "sim/runner/run.h"

// Later ones are judged as well, but not kept.
#define MAX_KEPT_READINGS 4096
#define MAX_KEPT_BEATS 4096

typedef struct {
    comparison_t items[MAX_KEPT_READINGS]; // of the whole run
    size_t count;
} kept_readings_t;

// The firmware's beats beside the true ones, while the case looked. NaN where there were too few.
typedef struct {
    double paired, missed, extra;
    double missed_height;  // the mean of the missed pulses, over that of the others
    double missed_soon_s;  // how soon after a found beat most of the missed ones came
    double shortest_gap_s; // between two found beats
    double mean_gap_s, gap_spread_s;
    double last_s; // of the whole run
} beat_evidence_t;

typedef struct {
    outcome_t outcome;
    kept_readings_t readings[VITAL_COUNT];
    beat_evidence_t beats;
    // By the trial's figures: what this case gives to each that is `of` something.
    bool has_figure[MAX_TRIAL_FIGURES];
    double figures[MAX_TRIAL_FIGURES];
} evidence_t;

// Runs the case, whose outcome must be that of the evidence.
void evidence_gather(run_t *run, const planned_case_t *planned, const device_t *device,
                     evidence_t *evidence);

// Refuses a figure that neither a check of the trial nor a signal could give.
bool evidence_check_figures(scenario_t *scenario, const planned_case_t *planned,
                            problem_t *problem);
