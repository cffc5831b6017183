#include "sim/base/interrupt.h"
#include "sim/base/output.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/cli/find_files.h"
#include "sim/document/built_in.h"
#include "sim/sketch/sketch.h"
#include "sim/tune/parameter_read.h"
#include "sim/tune/tuning_report.h"
#include "sim/tune/turning_points.h"

#define DEFAULT_BUDGET_PER_PARAMETER 40
#define MAX_BUDGET 100000
#define DEFAULT_SEED_COUNT 3
#define MAX_RUNS_IN_A_SET 100000

static bool spares_inputs(const char *out, const scenario_t *scenario, problem_t *problem)
{
    return !out || !document_has_input(&scenario->documents, out) ||
           FAIL(problem, "--out %s: is a file that the scenarios read", out);
}

// `seed_offset` moves the seeds on from the scenario's own.
static bool add_file(const arguments_t *arguments, const found_file_t *file, size_t seed_offset,
                     examples_t *examples, problem_t *problem)
{
    scenario_request_t request = arguments->request;
    request.path = file->path;
    request.partial = file->was_named ? PARTIAL_NONE : PARTIAL_ANY;
    arena_t arena = {0};
    const scenario_t *scenario = scenario_load(&arena, &request, problem);
    bool ok = scenario != NULL;
    if (ok && (file->was_named || scenario->check_count > 0)) {
        for (size_t i = 0; i < examples->seed_count; i++) {
            examples->runs[examples->count++] =
                (example_t){file->path, scenario->seed + (int64_t)(seed_offset + i)};
        }
        ok = spares_inputs(arguments->values[OPTION_OUT], scenario, problem) &&
             (scenario->check_count > 0 || FAIL(problem, "%s: has no check to go by", file->path));
    }
    arena_release(&arena);
    return ok;
}

static const char *file_of(const arguments_t *arguments, const found_file_t *file)
{
    return built_in_or_file(arguments->arena, arguments->request.library, NULL, file->path);
}

// Ends with NULL.
static const char **files_of(const arguments_t *arguments, const found_files_t *found)
{
    size_t count = found ? found->count : 0;
    const char **paths = ARENA_ARRAY(arguments->arena, const char *, (count + 1));
    for (size_t i = 0; i < count; i++) {
        paths[i] = file_of(arguments, &found->files[i]);
    }
    return paths;
}

static bool is_among(const char *const *paths, const char *path)
{
    for (; *paths; paths++) {
        if (path_same_file(*paths, path)) {
            return true;
        }
    }
    return false;
}

static bool read_set(const arguments_t *arguments, const found_files_t *found,
                     const found_files_t *left_out, size_t seed_offset, examples_t *examples,
                     problem_t *problem)
{
    size_t room = found->count * examples->seed_count;
    if (room > MAX_RUNS_IN_A_SET) {
        return FAIL(problem, "more than %d runs for one setting; take fewer scenarios or --seeds",
                    MAX_RUNS_IN_A_SET);
    }
    examples->runs = ARENA_ARRAY(arguments->arena, example_t, room);
    const char **unwanted = files_of(arguments, left_out);
    for (size_t i = 0; i < found->count; i++) {
        if (!is_among(unwanted, file_of(arguments, &found->files[i])) &&
            !add_file(arguments, &found->files[i], seed_offset, examples, problem)) {
            return false;
        }
    }
    return true;
}

// Every scenario is loaded once, so that a mistake shows before anything runs.
static bool read_sets(const arguments_t *arguments, examples_t *training, examples_t *held_out,
                      problem_t *problem)
{
    size_t seed_count = DEFAULT_SEED_COUNT;
    if (!arguments_whole(arguments, OPTION_SEEDS, 1, MAX_SEED_COUNT, &seed_count, problem)) {
        return false;
    }
    training->seed_count = held_out->seed_count = seed_count;

    const char *other_path = arguments->values[OPTION_HELD_OUT];
    arguments_t others = *arguments;
    others.operands = &other_path;
    others.operand_count = 1;
    const found_files_t *found = find_files(arguments, problem);
    const found_files_t *held = found && other_path ? find_files(&others, problem) : found;
    if (!held || !read_set(arguments, found, other_path ? held : NULL, 0, training, problem) ||
        !read_set(arguments, held, NULL, training->seed_count, held_out, problem)) {
        return false;
    }
    if (other_path && held_out->count == 0) {
        return FAIL(problem, "--held-out %s: holds no scenario with checks", other_path);
    }
    return training->count > 0 || FAIL(problem, "found no scenario with checks%s",
                                       other_path ? " that is not held out" : "");
}

static bool read_aim(const arguments_t *arguments, tuning_t *tuning, problem_t *problem)
{
    const char *lowest = arguments->values[OPTION_MINIMISE];
    const char *highest = arguments->values[OPTION_MAXIMISE];
    if (lowest && highest) {
        return FAIL(problem, "give --minimise or --maximise, not both");
    }
    tuning->goal = (goal_t){lowest ? lowest : highest, lowest != NULL};
    tuning->budget = DEFAULT_BUDGET_PER_PARAMETER * tuning->study->parameter_count;
    return arguments_whole(arguments, OPTION_BUDGET, 1, MAX_BUDGET, &tuning->budget, problem);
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
                        option_table[only_for_tuning[i]].name);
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
    if (!read_sets(arguments, training, &tuning.held_out.examples, problem) ||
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
    .options = SCENARIO_OPTIONS | OPTION_BIT(VARY) | OPTION_BIT(SEEDS) | OPTION_BIT(HELD_OUT) |
               OPTION_BIT(BUDGET) | OPTION_BIT(MINIMISE) | OPTION_BIT(MAXIMISE) |
               OPTION_BIT(FIND_LIMIT) | OPTION_BIT(OUT) | OPTION_BIT(JOBS),
    .perform = perform,
};
