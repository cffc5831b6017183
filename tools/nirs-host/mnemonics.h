// What scripts call the instructions and their operands.
#pragma once

#include "firmware/nirs-logger/format/script.h"
#include "sim/base/problem.h"

typedef struct {
    uint8_t opcode;
    const char *name;
    const char *operands[MAX_OPERANDS];
} mnemonic_t;

extern const char *const time_field_names[TIME_FIELDS];

// Ignores case.
const mnemonic_t *mnemonic_named(const char *name, problem_t *problem);

// The opcode must exist.
const mnemonic_t *mnemonic_of(uint8_t opcode);
