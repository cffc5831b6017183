// Writes a scenario as a person would: keys in the usual order, and short values on one line.
#pragma once

#include "sim/json/json.h"

// As the contents of a file at `path`, from which its paths then lead.
const char *layout_scenario(arena_t *arena, const json_t *scenario, const char *path);
