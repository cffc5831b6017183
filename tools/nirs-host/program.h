// A script as byte code, and the ways in and out of that.
#pragma once

#include <stdio.h>

#include "sim/base/arena.h"
#include "tools/nirs-host/compiler.h"

// Both take a script, or the upload line that was made of one. `path` names `text` in problems.
bool program_read(program_t *program, arena_t *arena, const char *path, problem_t *problem);
bool program_compile(program_t *program, arena_t *arena, const char *path, const char *text,
                     problem_t *problem);

// The line that loads it into the logger.
void program_write_upload(const program_t *program, FILE *stream);

// As the ledger has it.
uint16_t program_check(const program_t *program);
