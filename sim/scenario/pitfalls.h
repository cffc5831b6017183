// Warnings about scenarios that are valid, but unlikely to mean what they say.
#pragma once

#include "sim/scenario/scope.h"

// For a scenario or a node.
void pitfalls_of_world(loader_t *loader, const json_t *scenario);

// For any source; it looks only at a check's "truth".
void pitfalls_of_truth(loader_t *loader, const json_t *value);
