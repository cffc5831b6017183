// Where a probe puts its numbers. It leaves out those that stand for "no reading", and can thin
// them out or repeat them to an even pace.
#pragma once

#include "sim/run/rig.h"

#define MAX_PLACEHOLDERS 8

typedef struct {
    timeline_t *timeline;
    signal_id_t signal;
    double placeholders[MAX_PLACEHOLDERS]; // such as 0 or -999
    size_t placeholder_count;
    int64_t every_ns; // the least time between two readings; 0 for any
    bool gives_only_rises;
    double level; // past which

    int64_t due_ns;
    bool holds;
    double held;
} outlet_t;

// From now on the latest number is given again each `every_ns`, until it is withdrawn.
void outlet_repeat(outlet_t *outlet, rig_t *rig);

void outlet_put(outlet_t *outlet, int64_t time_ns, double value);
void outlet_withdraw(outlet_t *outlet);
