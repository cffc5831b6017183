// Tells a half-written variable from a whole one by reading the instructions ahead.
// It misses a store that is spread over a loop or a call, such as one by memcpy().
#pragma once

#include "sim/mcu/core/core.h"

bool storing_is_under_way(const core_t *core, const image_variable_t *variable);
