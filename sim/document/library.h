// Finds the boards, firmware, maps, presets, scenarios and trials that ship with the rig. They lie
// under one folder, laid out the same way in the build tree and when installed.
#pragma once

#include "sim/json/json.h"

typedef struct {
    const char *noun;
    const char *folder;
    const char *extension;
} collection_t;

extern const collection_t board_collection, firmware_collection, map_collection, preset_collection,
    scenario_collection, trial_collection;

#define LIBRARY_SCHEMA "vitalrig.schema.json"

// The folder that goes with this program or shared library.
const char *library_beside(arena_t *arena, const char *file, const char *way_when_installed);

// The built-in names, sorted and ending with NULL.
const char **library_names(arena_t *arena, const char *library, const collection_t *collection);

const char *library_path(arena_t *arena, const char *library, const collection_t *collection,
                         const char *name);

// The file that a string stands for: a built-in name, or a path from the file that holds it.
const char *library_resolve(arena_t *arena, const char *library, const collection_t *collection,
                            const json_t *name, problem_t *problem);
