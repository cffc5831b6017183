// The built-in kinds of part.
#pragma once

#include "sim/parts/part.h"

// Ends with NULL.
extern const part_type_t *const part_catalog[];
