// The JSON Schema of scenarios, boards and presets, made from the field tables.
#pragma once

#include <stdio.h>

#include "sim/base/arena.h"

bool schema_write(FILE *stream, arena_t *arena, const char *library, problem_t *problem);
