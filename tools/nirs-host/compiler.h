// From the text of a script to byte code. docs/nirs-host.md has the language.
#pragma once

#include "firmware/nirs-logger/format/script.h"
#include "sim/base/problem.h"

typedef struct {
    const char *path;
    uint8_t code[SCRIPT_MAX_SIZE]; // has passed script_check()
    uint16_t size;
    int lines[SCRIPT_MAX_SIZE]; // of the instruction that starts at each place
} program_t;

// `program` has only its path. The text is cut up in place.
bool compile(program_t *program, char *text, problem_t *problem);

const char *fault_text(script_fault_t fault);
