// The profile of a whole run: for each node, its firmware's rows and what its parts drew.
#pragma once

#include "sim/mcu/profile.h"
#include "sim/run/node.h"

typedef struct {
    const char *name;
    double charge_mc;
} part_share_t;

typedef struct {
    const char *name; // "" for the only one
    double vcc_v;
    mcu_profile_t chip; // functions first, and the most cycles first
    uint64_t awake_cycles;
    part_share_t *parts;
    size_t part_count;
    double charge_mc; // of the chip and the parts
} node_profile_t;

typedef struct {
    node_profile_t nodes[MAX_NODES];
    size_t node_count;
} profile_t;

// Before the run starts, and once after it has ended.
void profile_start(rig_t *rig, int64_t end_ns);
const profile_t *profile_finish(rig_t *rig);
