#include "sim/cli/commands.h"

const command_t *const commands[] = {&grade_command, &run_command,   &test_command, &view_command,
                                     &sweep_command, &merge_command, &tune_command, &check_command,
                                     &init_command,  &list_command,  NULL};
