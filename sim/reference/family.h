// The catalogs of blocks, parts, checks and the rest in one shape, for the reference and the
// schema.
#pragma once

#include "sim/timeline/signal_use.h"

#define MAX_KINDS 256

typedef enum {
    FAMILY_OBJECTS, // of a scenario, which have no kinds of their own
    FAMILY_BLOCKS,
    FAMILY_PARTS,
    FAMILY_PROBES,
    FAMILY_ACTIONS,
    FAMILY_CHECKS,
    FAMILY_MAPS, // the objects of a register map
    FAMILY_TRIALS,
} family_id_t;

typedef struct {
    const char *name;
    const char *help;
    const field_t *fields;
    const output_t *more_outputs; // of a block
    const signal_t *signals;      // of a part
    bool is_open;                 // a file that it names gives it more keys
} kind_t;

typedef struct {
    const char *name;
    const char *key;       // the one that names an object's kind, if there is such a key
    const field_t *common; // to all its kinds; may be NULL
    bool is_in_list;
    kind_t kinds[MAX_KINDS + 1]; // ends with an empty one
} family_t;

family_t family_of(family_id_t id);
