// The "actions" of a scenario.
#pragma once

#include "sim/run/actions.h"
#include "sim/scenario/scope.h"

typedef struct action_request action_request_t;

typedef struct {
    const char *name;
    const char *help;
    const field_t *fields;
    bool (*finish)(loader_t *loader, const json_t *object, action_request_t *request);
} action_kind_t;

// The fields that every kind has.
extern const field_t action_fields[];

// Ends with an empty row.
extern const action_kind_t action_kinds[];

// Adds the signals of the actions that have names. It comes first, so that blocks can use them.
bool actions_declare(loader_t *loader, const json_t *list);

bool actions_read(loader_t *loader, const json_t *list);

// One more, after those. The run may be under way. A live one takes over the loader's arena.
bool action_add(loader_t *loader, const json_t *object, bool is_live);
