// One node of a scenario as its file describes it, or the scenario around its nodes.
#pragma once

#include "sim/json/json.h"
#include "sim/run/node.h"

#define MAX_NODE_NAME_LENGTH 32

// Where names are looked up: in a node first, and then in the scenario. A scenario without "nodes"
// is its own only node.
typedef struct scope {
    const json_t *json;
    const char *name;   // "" for the scenario
    const char *prefix; // of its signals: "NAME." or ""
    node_t *node;       // NULL for a scenario with "nodes"
    const image_t *image;
    const json_t *pin_names;             // the board's own names for pins
    const struct quantities *quantities; // NULL for a node that shares them all
    struct definition *definitions;
    struct named_memory *memories;
    struct scope *next;
} scope_t;

// What builds a scenario. Only the sources of this folder include its loader.h.
typedef struct loader loader_t;
