// The names of signals. Blocks and the values of the subject may name each other in any order, so
// all are declared first, and each is built when it is first needed: after its own inputs.
#pragma once

#include "sim/scenario/quantities.h"
#include "sim/scenario/scope.h"

typedef struct definition definition_t;

struct definition {
    const char *name;     // within its scope
    const json_t *json;   // NULL for a default
    const field_t *field; // what it must be, if it is one value
    signal_id_t (*build)(loader_t *loader, const definition_t *definition);
    const char *block;      // for one of a block's further outputs: the block's name,
    const output_t *output; // and which
    // Of the subject or environment: its declaration, or else that of its block.
    const quantity_t *quantity;

    scope_t *scope;
    const char *full_name;
    signal_id_t signal;
    const definition_t *needed_by; // while it is being built
    bool is_started;
    definition_t *next;
};

// What a name of the present scope is called everywhere: NODE.NAME in a node.
const char *names_scoped(const loader_t *loader, const char *name);

// The scope of the node whose name this one begins with, or else the scenario's. Skips that part.
scope_t *names_strip_node(const loader_t *loader, const char **name);

// NULL unless the name, seen from the present scope, has been declared.
definition_t *names_definition(const loader_t *loader, const char *name);

// The quantity that the definition is, and not that of its block. NULL if there is none.
const quantity_t *names_own_quantity(const definition_t *definition);

// Whether the name, without any node's, begins as those of the subject or the environment do.
bool names_is_of_world(const char *name);

// Fails once the timeline is full.
bool names_check_room(const loader_t *loader, const json_t *place);

// Refuses a name that the user cannot give to a signal.
bool names_check_new(loader_t *loader, const char *name, const json_t *place);

void names_declare(loader_t *loader, definition_t definition);
bool names_build_all(loader_t *loader);

// The signal with this name, or of the pin with this name. `place` is blamed if there is none.
signal_id_t names_find(loader_t *loader, const char *name, const json_t *place);

// A pin by the chip's name for it or the board's. With `place`, MCU_NO_PIN comes with an error.
int names_find_pin(loader_t *loader, const char *name, const json_t *place);

typedef struct {
    node_t *node; // NULL if the name is not a pin's
    int pin;
    bool is_being_built; // the board's source for it waits for the one that asks
} named_pin_t;

// A pin of this node, or "NODE.PIN".
named_pin_t names_find_any_pin(const loader_t *loader, const char *name);
