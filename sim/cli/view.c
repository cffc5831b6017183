#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/cli/commands.h"

// The viewer is a program beside this one, which takes the same words.
static status_t view(const arguments_t *arguments, problem_t *problem)
{
    if (arguments->values[OPTION_HTML] && !arguments->values[OPTION_SCREENSHOT]) {
        return run_command.perform(arguments, problem);
    }
    arena_t *arena = arguments->arena;
    size_t count = 0;
    while (arguments->words[count]) {
        count++;
    }
    char **words = ARENA_ARRAY(arena, char *, count + 2);
    words[0] = arena_printf(
        arena, "%s", path_beside(arena, path_absolute(arena, "/proc/self/exe"), "vitalrig-view"));
    memcpy(words + 1, arguments->words, count * sizeof *words);
    execv(words[0], words);
    problem_set(problem, "%s: cannot start: %s", words[0], strerror(errno));
    return STATUS_BAD_INPUT;
}

const command_t view_command = {
    .name = "view",
    .operands = "FILE",
    .help = "watch one scenario in a window, or take a picture of it",
    .options = SCENARIO_OPTIONS | EXPORT_OPTIONS | OPTION_BIT(SCREENSHOT) | OPTION_BIT(AT) |
               OPTION_BIT(SIZE) | OPTION_BIT(SCALE) | OPTION_BIT(SPEED) |
               OPTION_BIT(PAUSE_ON_FAILURE),
    .perform = view,
};
