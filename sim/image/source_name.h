// From a linker's symbol back to the name in the source.
#pragma once

#include "sim/base/arena.h"

// Drops the compiler's suffixes. A C++ name becomes "name" or "scope::name", and a function's
// static loses the function, as it does in C. Parameters and a template's arguments are dropped.
const char *source_name(arena_t *arena, const char *symbol);
