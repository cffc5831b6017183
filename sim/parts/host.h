// The rig's side of a part: makes one, and fits it to a node. Parts do not include this.
#pragma once

#include "sim/parts/part.h"
#include "sim/run/node.h"

// Adds the signals of a new part, so that they can be named before its fields are read.
part_t *part_create(node_t *node, const part_type_t *type, const char *name);

// The settings must live as long as the run.
bool part_attach(part_t *part, const void *settings, uint64_t seed, problem_t *problem);

// Empty unless the part has offered one.
mcu_memory_t part_memory(const part_t *part);
