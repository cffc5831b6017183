// The processors of a scenario: its one board and firmware, or its "nodes".
#pragma once

#include "sim/scenario/scope.h"

extern const field_t node_fields[];

// Creates the timeline, the rig and a scope for each node, with its firmware loaded and set.
bool nodes_power_on(loader_t *loader, const json_t *scenario);

// Declares the subjects, the environments and what is on each board.
bool nodes_declare(loader_t *loader);

// The first scope that has a processor. All that follow it have one too.
scope_t *nodes_first(const loader_t *loader);

// The scope of the node with this name, or with NULL of the only one. `place` is blamed if there is
// no such node; `how` says there how to name one.
scope_t *nodes_find(loader_t *loader, const char *name, const json_t *place, const char *how);
