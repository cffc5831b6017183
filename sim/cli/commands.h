// The commands.
#pragma once

#include "sim/cli/arguments.h"
#include "sim/report/outcome.h"

typedef struct {
    const char *name;
    const char *operands; // one, unless it is in [ ] or is followed by "..."
    const char *help;
    uint64_t options;
    // Returns the exit status. A problem that it fills is printed.
    status_t (*perform)(const arguments_t *arguments, problem_t *problem);
} command_t;

extern const command_t run_command, test_command, view_command, check_command, init_command,
    list_command;
extern const command_t grade_command, sweep_command, merge_command, tune_command;

// In the order of the help. Ends with NULL.
extern const command_t *const commands[];

// The words, such as "boards", for which `list` shows what is built in. NULL after the last.
const char *list_built_in_topic(size_t index);

// Performs a command on the words that follow its name, and returns the exit status.
int command_main(const command_t *command, char **words);
