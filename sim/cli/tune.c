#include "sim/base/interrupt.h"
#include "sim/base/output.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/cli/tune_sets.h"
#include "sim/sketch/sketch.h"
#include "sim/tune/parameter_read.h"
#include "sim/tune/tuning_report.h"
#include "sim/tune/turning_points.h"

#define DEFAULT_BUDGET_PER_PARAMETER 40
#define MAX_BUDGET 100000

static bool read_aim(const arguments_t *arguments, tuning_t *tuning, problem_t *problem)
{
    const char *lowest = arguments->values[OPTION_MINIMISE];
    const char *highest = arguments->values[OPTION_MAXIMISE];
    if (lowest && highest) {
        return FAIL(problem, "give --minimise or --maximise, not both");
    }
    tuning->goal = (goal_t){lowest ? lowest : highest, lowest != NULL};
    double budget = DEFAULT_BUDGET_PER_PARAMETER * (double)tuning->study->parameter_count;
    field_t budgets = {.kind = FIELD_INTEGER, .min = 1, .max = MAX_BUDGET};
    bool ok = arguments_number(arguments, OPTION_BUDGET, budgets, &budget, problem);
    tuning->budget = (size_t)budget;
    return ok;
}

static status_t find_best(const arguments_t *arguments, tuning_t *tuning, problem_t *problem)
{
    const study_t *study = tuning->study;
    const char *path = arguments->values[OPTION_OUT];
    if (!read_aim(arguments, tuning, problem) ||
        !parameters_inspect(study, &tuning->held_out.examples, path != NULL, &(setting_t){{0}},
                            problem)) {
        return STATUS_BAD_INPUT;
    }
    outputs_t outputs = {0};
    FILE *file = path ? outputs_open(&outputs, study->arena, path, problem) : NULL;
    if ((path && !file) || !tuning_run(tuning, problem)) {
        return STATUS_BAD_INPUT;
    }
    tuning_print(outputs.uses_stdout ? stderr : stdout, tuning);
    if (file) {
        tuning_write_settings(file, tuning);
    }
    if (!outputs_commit(&outputs, problem)) {
        return STATUS_BAD_INPUT;
    }
    if (file && !outputs.uses_stdout) {
        write_plain(stdout, arena_printf(study->arena, "Wrote %s. Use it by adding: --with %s\n",
                                         path, shell_word(study->arena, path)));
    }
    return STATUS_PASSED;
}

static status_t find_limit(const study_t *study, const examples_t *examples, problem_t *problem)
{
    const turning_points_t *found = turning_points_find(study, examples, problem);
    if (!found) {
        return STATUS_BAD_INPUT;
    }
    return turning_points_print(stdout, study, examples, found) ? STATUS_PASSED : STATUS_FAILED;
}

static bool options_agree(const arguments_t *arguments, problem_t *problem)
{
    static const option_id_t only_for_tuning[] = {OPTION_OUT, OPTION_HELD_OUT, OPTION_BUDGET,
                                                  OPTION_MINIMISE, OPTION_MAXIMISE};
    if (arguments->varied_count == 0) {
        return FAIL(problem,
                    "nothing to search; give --vary firmware.set.NAME, or --vary PATH=FROM:TO");
    }
    if (!arguments->values[OPTION_FIND_LIMIT]) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(only_for_tuning); i++) {
        if (arguments->values[only_for_tuning[i]]) {
            return FAIL(problem, "%s does not go with --find-limit",
                        option_name(only_for_tuning[i]));
        }
    }
    return arguments->varied_count == 1 || FAIL(problem, "--find-limit takes only one --vary");
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    study_t study = {arguments->arena, .request = arguments->request};
    if (!options_agree(arguments, problem) ||
        !arguments_jobs(arguments, &study.worker_count, problem)) {
        return STATUS_BAD_INPUT;
    }
    study.request.sketches = sketch_memo_create(study.arena);
    tuning_t tuning = {.study = &study};
    examples_t *training = &tuning.training.examples;
    if (!tune_read_sets(arguments, training, &tuning.held_out.examples, problem) ||
        !parameters_read(&study, arguments->varied, arguments->varied_count, training->runs->path,
                         problem) ||
        !parameters_inspect(&study, training, arguments->values[OPTION_OUT] != NULL,
                            &tuning.present, problem)) {
        return STATUS_BAD_INPUT;
    }
    interrupt_catch();
    return arguments->values[OPTION_FIND_LIMIT] ? find_limit(&study, training, problem)
                                                : find_best(arguments, &tuning, problem);
}

const command_t tune_command = {
    .name = "tune",
    .operands = "PATH...",
    .help = "search for the best settings, or for the value at which a scenario fails",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = SCENARIO_OPTIONS | OPTION_BIT(VARY) | OPTION_BIT(SEEDS) | OPTION_BIT(HELD_OUT) |
               OPTION_BIT(BUDGET) | OPTION_BIT(MINIMISE) | OPTION_BIT(MAXIMISE) |
               OPTION_BIT(FIND_LIMIT) | OPTION_BIT(OUT) | OPTION_BIT(JOBS),
    .perform = perform,
};
