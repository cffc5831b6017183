// What a sweep's results rest on: a hash of it, to tell one sweep from another, and a watch on the
// files while it runs.
#pragma once

#include "sim/scenario/scenario.h"
#include "sim/sketch/fingerprint.h"

// Initialise with the arena alone.
typedef struct {
    arena_t *arena;
    fingerprint_t fingerprint; // of contents only, so it is the same on another machine
    struct watched_file *files;
} inputs_t;

// Adds every file that the scenario has read.
bool inputs_add(inputs_t *inputs, const scenario_t *scenario, problem_t *problem);

bool inputs_are_unchanged(const inputs_t *inputs, problem_t *problem);
bool inputs_include(const inputs_t *inputs, const char *path);
