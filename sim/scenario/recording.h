// A recording in a scenario: as a source, as the truth of a check, or as events.
#pragma once

#include "sim/scenario/scope.h"

extern const field_t recording_fields[];

// Reads the file, and fills in the block that plays it as `field` needs, and its unit.
bool recording_read_block(loader_t *loader, const field_t *field, const json_t *object,
                          block_t *block, const char **unit);
