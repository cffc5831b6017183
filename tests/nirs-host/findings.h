// What the decoded trials must show.
#pragma once

#include "tests/nirs-host/trial_run.h"

typedef struct {
    const char *name;
    trial_setup_t setup;
    void (*judge)(const trial_run_t *run);
    bool is_for_bench;
} nirs_trial_t;

// Ends with an empty one.
extern const nirs_trial_t nirs_trials[];

// Reports a figure of the trial under way, which fails unless it is within the limits.
void finding(const char *what, double value, double min, double max);
