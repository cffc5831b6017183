// What nirs-host can be asked to do.
#pragma once

#include "sim/base/output.h"
#include "sim/base/warnings.h"
#include "tools/nirs-host/options.h"

typedef struct {
    arena_t arena;
    options_t options;
    outputs_t outputs; // the caller commits them
    warnings_t warnings;
    problem_t problem;
    FILE *summary;   // shown if all goes well
    bool has_damage; // in the data, though they could be decoded
} job_t;

typedef struct {
    const char *name, *operands, *help;
    size_t min_operands, max_operands;
    unsigned options;
    bool (*perform)(job_t *job);
} host_command_t;

// Ends with an empty one.
extern const host_command_t host_commands[];
