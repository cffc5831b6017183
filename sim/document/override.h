// Changes to a scenario from the command line: `--set subject.heart_rate_bpm=90`.
#pragma once

#include "sim/json/json.h"

typedef struct {
    const char *option; // names it in errors
    const char *path;   // keys and list indexes: expect.0.max or expect[0].max; expect.+ appends
    const char *value;  // JSON, or else plain text
    const json_t *json; // takes the place of `value`, unless it is NULL
} override_t;

// The value at such a path, or NULL. Sets `crosses_a_list` if the path leads through one.
const json_t *override_find(arena_t *arena, const json_t *root, const char *path,
                            bool *crosses_a_list);

// Replaces the value at the path, making objects on the way to it where there are none.
bool override_apply(arena_t *arena, json_t *root, const override_t *override, problem_t *problem);
