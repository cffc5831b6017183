// How firmware can crash, and the words for it.
#pragma once

#include "sim/image/image.h"

typedef enum {
    FAULT_NONE,
    FAULT_WILD_JUMP,
    FAULT_BAD_OPCODE,
    FAULT_BAD_READ,
    FAULT_BAD_WRITE,
    FAULT_STACK_OVERFLOW,
} fault_kind_t;

typedef struct {
    fault_kind_t kind;
    int64_t time_ns;
    uint32_t pc;      // for a wild jump, the last instruction before it that used the stack
    uint32_t address; // what was jumped to, read or written; or the last address of the data
} fault_t;

void fault_describe(const fault_t *fault, const image_t *image, problem_t *problem);
