// Probes turn what the firmware does into signals. They live as long as the arena.
#pragma once

#include "sim/base/pattern.h"
#include "sim/probes/outlet.h"
#include "sim/run/node.h"
#include "sim/timeline/region.h"

typedef enum {
    EDGE_RISING,
    EDGE_FALLING,
    EDGE_BOTH,
} edge_t;

// Ends with NULL.
extern const char *const edge_names[];

// Each such edge of the switch `level` is an event, unless another came less than `gap_ns` before.
void probe_edges(arena_t *arena, timeline_t *timeline, signal_id_t level, edge_t edge,
                 int64_t gap_ns, signal_id_t output);

// Each match in a finished line of `text` is a reading: the pattern's group. Without a group, it is
// an event. With `heading`, only a line that follows a match of that is searched.
void probe_text(arena_t *arena, signal_id_t text, pattern_t *pattern, pattern_t *heading,
                outlet_t *outlet, warnings_t *warnings);

// The text in this region of each legible frame is a line of `output`, which may be the screen's
// own signal. The same text is repeated at most four times a second.
void probe_screen(arena_t *arena, timeline_t *timeline, signal_id_t screen, region_t region,
                  signal_id_t output);

// Reads the variable at every step.
void probe_variable(arena_t *arena, node_t *node, const image_variable_t *variable,
                    outlet_t *outlet);
