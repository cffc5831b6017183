// The scenarios that ship with the rig. Each goes by its path among them, with or without ".json",
// as in gloc-detector/pulse-stops. A real file or folder of that name comes first.
#pragma once

#include "sim/json/json.h"

// Sorted, and ending with NULL. Bases, whose names begin with _, are left out.
const char **built_in_names(arena_t *arena, const char *library);

// The file that `name` stands for, as seen from `naming_file`, which may be NULL. If there is none,
// it is the path that the name spells.
const char *built_in_or_file(arena_t *arena, const char *library, const char *naming_file,
                             const char *name);

// The folder of built-in scenarios that `name` stands for, or NULL.
const char *built_in_folder(arena_t *arena, const char *library, const char *name);

// The name of the built-in file at `path`, with its extension; NULL if it is the user's own.
const char *built_in_name_of(arena_t *arena, const char *library, const char *path);

// Adds a hint to the problem of a missing file, if `name` looks like that of a built-in scenario.
void built_in_suggest(arena_t *arena, const char *library, const char *name, problem_t *problem);
