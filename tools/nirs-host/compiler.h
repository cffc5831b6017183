// From the text of a script to byte code. docs/nirs-host.md has the language.
#pragma once

#include "tools/nirs-host/program.h"

// `program` has only its path. The text is cut up in place.
bool compile(program_t *program, char *text, problem_t *problem);

const char *fault_text(script_fault_t fault);
