#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/cli/find_files.h"
#include "sim/grade/trial.h"
#include "sim/report/console.h"

static bool check_file(scenario_request_t request, const found_file_t *file)
{
    request.path = file->path;
    request.partial = file->was_named ? PARTIAL_BOARD : PARTIAL_ANY;
    arena_t arena = {0};
    problem_t problem;
    const scenario_t *scenario = scenario_load(&arena, &request, &problem);
    if (scenario && scenario->documents.is_trial && *path_name(file->path) != '_' &&
        !trials_add(&(trial_list_t){0}, &arena, request.library, file->path, &problem)) {
        scenario = NULL;
    }
    if (scenario) {
        console_print_warnings(stderr, &scenario->warnings);
        write_plain(stdout, file->path);
        puts(scenario->documents.is_trial
                 ? ": ok, as a trial; `grade` checks its scenario and figures"
             : scenario->is_partial ? ": ok, as a part for scenarios to build on"
                                    : ": ok");
    } else {
        console_print_problem(&problem);
    }
    arena_release(&arena);
    return scenario != NULL;
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    const found_files_t *found = find_files(arguments, problem);
    bool all_valid = found != NULL;
    for (size_t i = 0; found && i < found->count; i++) {
        all_valid &= check_file(arguments->request, &found->files[i]);
    }
    return all_valid ? STATUS_PASSED : STATUS_BAD_INPUT;
}

const command_t check_command = {
    .name = "check",
    .operands = "PATH...",
    .help = "validate scenarios, boards and trials without running them",
    .options = SCENARIO_OPTIONS,
    .perform = perform,
};
