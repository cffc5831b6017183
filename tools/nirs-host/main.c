#include <stdlib.h>
#include <string.h>

#include "sim/base/choices.h"
#include "sim/base/interrupt.h"
#include "sim/base/text.h"
#include "tools/nirs-host/commands.h"

enum {
    EXIT_DAMAGED = 1,
    EXIT_BAD_INPUT = 2
};

static void print_overview(FILE *stream)
{
    fputs("nirs-host compiles scripts for the NIRS logger, and decodes what it stored.\n\n"
          "usage: nirs-host COMMAND [OPTIONS]\n\n",
          stream);
    for (const host_command_t *command = host_commands; command->name; command++) {
        fprintf(stream, "  %-9s %-14s  %s\n", command->name, command->operands, command->help);
    }
    fputs("\n`nirs-host COMMAND --help` shows its options.\n"
          "Exit status: 0 done; 1 done, but data are lost or damaged; 2 bad input or usage.\n",
          stream);
}

static const host_command_t *command_named(const char *name, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    const host_command_t *command = host_commands;
    for (; command->name && strcmp(command->name, name) != 0; command++) {
        choices_add(&choices, command->name);
    }
    if (!command->name) {
        problem_set(problem, "unknown command \"%s\"", name);
        choices_explain(&choices, problem);
    }
    return command->name ? command : NULL;
}

static bool perform(job_t *job, char **words)
{
    const host_command_t *command = command_named(words[0], &job->problem);
    if (!command ||
        !options_read(&job->options, &job->arena, words + 1, command->options, &job->problem)) {
        return false;
    }
    if (job->options.wants_help) {
        printf("usage: nirs-host %s %s [OPTIONS]\n%s\n\n", command->name, command->operands,
               command->help);
        options_describe(stdout, command->options);
        return true;
    }
    size_t count = job->options.operand_count;
    if (count < command->min_operands || count > command->max_operands) {
        return FAIL(&job->problem, "usage: nirs-host %s %s [OPTIONS]", command->name,
                    command->operands);
    }
    return command->perform(job) &&
           (!interrupt_is_pending() || FAIL(&job->problem, "interrupted")) &&
           outputs_commit(&job->outputs, &job->problem);
}

static void say(const char *prefix, const char *message)
{
    fprintf(stderr, "nirs-host: %s", prefix);
    write_plain(stderr, message);
    fputc('\n', stderr);
}

static int run(char **words)
{
    char *summary = NULL;
    size_t summary_size = 0;
    job_t job = {.summary = open_memstream(&summary, &summary_size)};
    interrupt_catch();
    bool ok = perform(&job, words);
    fclose(job.summary);
    arena_release(&job.arena);
    interrupt_obey();
    for (size_t i = 0; i < job.warnings.count; i++) {
        say("warning: ", job.warnings.messages[i]);
    }
    if (ok) {
        fputs(summary, stderr);
    } else {
        say("", job.problem.message);
    }
    free(summary);
    return !ok ? EXIT_BAD_INPUT : job.has_damage ? EXIT_DAMAGED : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : NULL;
    if (!first || !strcmp(first, "help") || !strcmp(first, "--help") || !strcmp(first, "-h")) {
        print_overview(first ? stdout : stderr);
        return first ? EXIT_SUCCESS : EXIT_BAD_INPUT;
    }
    if (strcmp(first, "--version") == 0) {
        puts("nirs-host " VITALRIG_VERSION);
        return EXIT_SUCCESS;
    }
    return run(argv + 1);
}
