// A dead sensor. Wherever the board reads a vital sign, it gets a copy that keeps its first level
// and has no events. A declaration may give that level. The body itself lives on, so checks still
// compare with the truth.
#pragma once

#include "sim/scenario/scope.h"

// The board must have been declared, and not yet built. `pin_field` is what its pins take.
void dead_sensor_apply(loader_t *loader, const json_t *board, const field_t *pin_field);
