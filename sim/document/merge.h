// How a file is laid over the one that it extends: objects merge, everything else replaces.
#pragma once

#include "sim/json/json.h"

// Changes neither value.
json_t *document_merge(arena_t *arena, const json_t *base, const json_t *overlay);

// Turns the short forms "board": "name" and "firmware": "name" into objects, in place, so that
// keys can be added to them. Leaves other values alone.
void document_expand_short_form(arena_t *arena, json_t *value);

// By the place where it was written.
bool document_is_scenario_or_node(const json_t *object);

// `other` may be NULL. Paths are spelt differently from another folder, so only their file names
// count.
bool document_is_same(const json_t *one, const json_t *other);
