#include <malloc.h>
#include <string.h>

#include "sim/base/choices.h"
#include "sim/cli/commands.h"
#include "sim/report/console.h"

static void print_usage(FILE *stream)
{
    fputs("vitalrig runs AVR firmware against a simulated body, and grades it.\n\n"
          "usage: vitalrig COMMAND [OPTIONS]\n\n",
          stream);
    for (size_t i = 0; commands[i]; i++) {
        fprintf(stream, "  %-6s %-12s %s\n", commands[i]->name, commands[i]->operands,
                commands[i]->help);
    }
    fputs("\n`vitalrig COMMAND --help` shows its options.\n"
          "Exit status: 0 every check held; 1 a check failed; 2 bad input or usage;\n"
          "3 the firmware crashed.\n",
          stream);
}

static const command_t *find_command(const char *name, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    for (size_t i = 0; commands[i]; i++) {
        if (choices_match(&choices, commands[i]->name)) {
            return commands[i];
        }
    }
    CHOICES_FAIL(&choices, problem, "unknown command \"%s\"", name);
    return NULL;
}

int main(int argc, char **argv)
{
    // Once a scenario has been released, glibc would otherwise stop mapping large blocks, and every
    // later run would have to clear megabytes that it never uses.
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return STATUS_PASSED;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("vitalrig " VITALRIG_VERSION);
        return STATUS_PASSED;
    }
    problem_t problem;
    const command_t *command = find_command(argv[1], &problem);
    if (!command) {
        console_print_problem(&problem);
        return STATUS_BAD_INPUT;
    }
    return command_main(command, argv + 2);
}
