// A report card: how one firmware did in each trial.
#pragma once

#include "sim/bench/device.h"
#include "sim/report/outcome.h"

typedef enum {
    TRIAL_PASSED,
    TRIAL_FAILED,
    TRIAL_SKIPPED,
} trial_status_t;

// A reading beside the truth that its check held it against.
typedef struct {
    float time_s, value, truth;
} comparison_t;

// One run of a trial.
typedef struct {
    const char *name; // "rates-180"; its scenario is that with ".json"
    const char *path; // of the scenario, which is on the disk
    const outcome_t *outcome;
    bool is_optional;                             // it adds to a figure, and cannot fail the trial
    const comparison_t *comparisons[VITAL_COUNT]; // none for beats
    size_t comparison_counts[VITAL_COUNT];
} case_result_t;

typedef struct {
    const char *name; // with its unit, as in "slowest_bpm"
    double value;     // NaN if there is none, which is the worst
    bool more_is_better;
} card_figure_t;

typedef struct {
    const char *name;
    const char *question; // that the trial answers
    trial_status_t status;
    const char *answer; // its figures in at most 60 characters, or why it was skipped
    const card_figure_t *figures;
    size_t figure_count;
    const case_result_t *cases;
    size_t case_count;
    bool shows_accuracy; // its readings belong in the plots against the truth

    // Of a failed trial.
    const char *cause; // one sentence, of at most 90 characters
    const case_result_t *worst;
    vital_t worst_vital;
    double worst_s;
    const char *view_command; // opens that moment
} trial_result_t;

// A reading is right within the larger of these. Zeros if the trials set no such limit.
typedef struct {
    double error, error_pct;
} tolerance_t;

typedef struct {
    const device_t *device;
    scenario_request_t request; // runs a case again, when given its path
    const trial_result_t *trials;
    size_t trial_count;
    tolerance_t tolerances[VITAL_COUNT]; // for the plots against the truth
    status_t status;
    const struct changes *changes; // since a baseline; NULL without one
} card_t;
