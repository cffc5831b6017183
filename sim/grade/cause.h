// Says in one sentence what went wrong in a failed case, and when.
#pragma once

#include "sim/grade/evidence.h"

typedef struct {
    const char *sentence;
    vital_t vital; // VITAL_COUNT if it is about none
    double at_s;
} cause_t;

// `index` is that of the check to explain, unless the firmware crashed.
cause_t cause_find(arena_t *arena, const planned_case_t *planned, const device_t *device,
                   const evidence_t *evidence, size_t index);
