// Whether a change to a signal or to a block's field can show in any signal that is wanted.
//
// It follows the wiring before the run, and errs only towards "it can". It leaves a path where a
// field's marks close it, and where a block at rest gives the same output with and without it.
#pragma once

#include "sim/timeline/timeline.h"

typedef struct reach reach_t;

// Once all blocks have been added, and all that is wanted or forced has been marked.
reach_t *reach_create(arena_t *arena, timeline_t *timeline);

// The signal may be any other.
bool reach_from_signal(reach_t *reach, signal_id_t signal);

// The constant would otherwise have this value.
bool reach_from_constant(reach_t *reach, signal_id_t constant, double other_value);

bool reach_from_field(reach_t *reach, const block_t *block, const field_t *field);
