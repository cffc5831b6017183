// The memories of each node by name, the board's `banks` of them, and the images that `load` puts
// in.
#pragma once

#include "sim/run/memory_image.h"
#include "sim/scenario/scope.h"

#define LOAD_FIELD                                                                                 \
    NESTED_FIELD("load"), .help = "memories by name, each with the file that it starts from"

typedef struct named_memory {
    const char *name;
    memory_bank_t bank;
    const char *loaded_path; // the same pointer as among the input files; NULL if there is none
    struct named_memory *next;
} named_memory_t;

// Gives the memory of a part the name that the part has on the board.
bool memories_add(loader_t *loader, const json_t *part, mcu_memory_t memory);

// Call it once the parts are attached.
bool memories_read(loader_t *loader);

// The problem does not name a place.
named_memory_t *memories_find(const scope_t *scope, const char *name, problem_t *problem);
