// Probes turn what the firmware does into signals. They live as long as the arena.
#pragma once

#include "sim/base/pattern.h"
#include "sim/run/node.h"

// Each match in a finished line of `text` is a reading of `output`: the pattern's group. Without
// a group, it is an event.
void probe_text(arena_t *arena, timeline_t *timeline, signal_id_t text, pattern_t *pattern,
                signal_id_t output, warnings_t *warnings);

// Reads the variable into `output` at every step.
void probe_variable(arena_t *arena, timeline_t *timeline, node_t *node,
                    const image_variable_t *variable, signal_id_t output);
