// A script as byte code, and the ways in and out of that.
#pragma once

#include <stdio.h>

#include "firmware/nirs-logger/format/script.h"
#include "sim/base/arena.h"

typedef struct {
    const char *path;
    uint8_t code[SCRIPT_MAX_SIZE]; // has passed script_check()
    uint16_t size;
    int lines[SCRIPT_MAX_SIZE]; // of the instruction that starts at each place
} program_t;

// Both take a script, or the upload line that was made of one. `path` names `text` in problems.
bool program_read(program_t *program, arena_t *arena, const char *path, problem_t *problem);
bool program_compile(program_t *program, arena_t *arena, const char *path, const char *text,
                     problem_t *problem);

// The line that loads it into the logger.
void program_write_upload(const program_t *program, FILE *stream);

// As the ledger has it.
uint16_t program_check(const program_t *program);
