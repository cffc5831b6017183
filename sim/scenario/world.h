// The subject and the environment. Each of their quantities has a source, and a signal of its name.
#pragma once

#include "sim/scenario/names.h"

// For the present scope, whose JSON is `scenario`.
bool world_declare(loader_t *loader, const json_t *scenario);

// Once the signals are built: tells checks how to read the rates, and exports what to leave out.
bool world_finish(loader_t *loader);

// Refuses a top-level key that belongs in the subject or the environment.
bool world_check_stray_keys(loader_t *loader, const json_t *scenario, const field_t *fields);

// The signals of the subject and the environment that a scope has, or shares with the scenario's
// `top` one. They come by group, and end with NULL.
const definition_t **world_by_group(arena_t *arena, const scope_t *top, const scope_t *scope);
