// usage: describe-nirs-host FORMAT [FILE]
#include <string.h>

#include "packaging/program.h"
#include "tools/nirs-host/commands.h"

static program_command_t describe(arena_t *arena, const host_command_t *command)
{
    program_option_t *options = ARENA_ARRAY(arena, program_option_t, OPTION_COUNT + 1);
    size_t count = 0;
    for (option_t id = 0; id < OPTION_COUNT; id++) {
        const known_option_t *known = &known_options[id];
        if (command->options >> id & 1) {
            options[count++] =
                (program_option_t){known->name,
                                   *known->value ? known->value : NULL,
                                   known->help,
                                   {.takes_files = strcmp(known->value, "FILE") == 0}};
        }
    }
    return (program_command_t){
        command->name, command->operands, command->help, {.takes_files = true}, options};
}

int main(int argc, char **argv)
{
    (void)argc;
    arena_t arena = {0};
    size_t count = 0;
    while (host_commands[count].name) {
        count++;
    }
    program_command_t *described = ARENA_ARRAY(&arena, program_command_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        described[i] = describe(&arena, &host_commands[i]);
    }
    return program_describe(&arena, &(program_t){"nirs-host", described, &(word_list_t){0}},
                            argv + 1);
}
