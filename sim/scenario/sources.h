// Sources: whatever may stand where a value varies in time. A number, the name of a signal, a
// profile, a recording, or a block written in place. Each function returns NO_SIGNAL on failure.
#pragma once

#include "models/sources/follower.h"
#include "sim/scenario/scope.h"

// The keys that every block has besides its own.
extern const field_t block_fields[];

// Reads a value for a field of one of the signal kinds. `name` names its random stream.
signal_id_t source_read(loader_t *loader, const field_t *field, const json_t *value,
                        const char *name);

// A recording may stand in for the block.
signal_id_t source_read_block(loader_t *loader, const json_t *object, const char *name);

// A new signal that follows another, held within the field's range. Unlike that one, which others
// may share, it can be given a name.
signal_id_t source_follow(loader_t *loader, const field_t *field, follower_t settings,
                          const char *place);
