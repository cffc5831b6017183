#include <string.h>

#include "sim/base/interrupt.h"
#include "sim/base/output.h"
#include "sim/base/progress.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/cli/tune_sets.h"
#include "sim/sketch/sketch.h"
#include "sim/tune/knob_read.h"
#include "sim/tune/tuning_report.h"
#include "sim/tune/turning_points.h"

#define DEFAULT_BUDGET_PER_KNOB 40
#define MAX_BUDGET 100000

static void show_progress(void *context, size_t done, size_t planned)
{
    progress_t *progress = context;
    progress->total = (double)planned;
    progress_update(progress, (double)done);
}

static scenario_request_t request_for(const study_t *study, const example_t *example)
{
    scenario_request_t request = study->request;
    request.path = example->path;
    return request;
}

static bool read_knobs(const arguments_t *arguments, study_t *study, const example_t *first,
                       problem_t *problem)
{
    if (arguments->varied_count > MAX_KNOBS) {
        return FAIL(problem, "--vary is given more than %d times", MAX_KNOBS);
    }
    for (size_t i = 0; i < arguments->varied_count; i++) {
        knob_t *knob = &study->knobs[study->knob_count++];
        if (!knob_read(study->arena, arguments->varied[i], request_for(study, first), knob,
                       problem)) {
            return false;
        }
        for (const knob_t *other = study->knobs; other < knob; other++) {
            if (strcmp(other->path, knob->path) == 0) {
                return FAIL(problem, "--vary %s: is given twice", knob->path);
            }
        }
    }
    return true;
}

// Checks that the knobs suit a scenario, and tells where they stand in it.
static bool inspect(const study_t *study, const example_t *example, bool wants_file,
                    setting_t *present, problem_t *problem)
{
    arena_t arena = {0};
    scenario_request_t request = request_for(study, example);
    const scenario_t *scenario = scenario_load(&arena, &request, problem);
    bool ok = scenario != NULL;
    for (size_t i = 0; ok && i < study->knob_count; i++) {
        const knob_t *knob = &study->knobs[i];
        present->values[i] = knob_present_value(knob, scenario);
        if (wants_file && knob_is_in_a_list(knob, scenario)) {
            ok = FAIL(problem,
                      "--out cannot hold %s, since a file replaces a list as a whole. Leave --out "
                      "out, and use the result with --set",
                      knob->path);
        } else if (!knob_fits(knob, knob->min, request, problem) ||
                   !knob_fits(knob, knob->max, request, problem)) {
            problem_prefix(problem, "%s: ", example->path);
            ok = false;
        }
    }
    arena_release(&arena);
    return ok;
}

// `common` gets the values on which all the scenarios agree.
static bool inspect_all(const study_t *study, const examples_t *examples, bool wants_file,
                        setting_t *common, problem_t *problem)
{
    for (size_t i = 0; i < examples->count; i += examples->seed_count) {
        setting_t present;
        if (!inspect(study, &examples->runs[i], wants_file, &present, problem)) {
            return false;
        }
        for (size_t j = 0; j < study->knob_count; j++) {
            common->values[j] =
                i == 0 || present.values[j] == common->values[j] ? present.values[j] : NAN;
        }
    }
    return true;
}

static bool read_aim(const arguments_t *arguments, tuning_t *tuning, problem_t *problem)
{
    const char *lowest = arguments->values[OPTION_MINIMISE];
    const char *highest = arguments->values[OPTION_MAXIMISE];
    if (lowest && highest) {
        return FAIL(problem, "give --minimise or --maximise, not both");
    }
    tuning->goal = (goal_t){lowest ? lowest : highest, lowest != NULL};
    double budget = DEFAULT_BUDGET_PER_KNOB * (double)tuning->study->knob_count;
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
        !inspect_all(study, &tuning->held_out.examples, path != NULL, &(setting_t){{0}}, problem)) {
        return STATUS_BAD_INPUT;
    }
    outputs_t outputs = {0};
    FILE *file = path ? outputs_open(&outputs, study->arena, path, problem) : NULL;
    bool ok = (file || !path) && tuning_run(tuning, problem);
    progress_clear(study->context);
    if (!ok) {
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
    progress_clear(study->context);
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
    progress_t progress;
    study_t study = {arguments->arena, arguments->request, .context = &progress,
                     .progressed = show_progress};
    if (!options_agree(arguments, problem) ||
        !arguments_jobs(arguments, &study.worker_count, problem)) {
        return STATUS_BAD_INPUT;
    }
    study.request.sketches = sketch_memo_create(study.arena);
    tuning_t tuning = {.study = &study};
    examples_t *training = &tuning.training.examples;
    if (!tune_read_sets(arguments, training, &tuning.held_out.examples, problem) ||
        !read_knobs(arguments, &study, training->runs, problem) ||
        !inspect_all(&study, training, arguments->values[OPTION_OUT] != NULL, &tuning.present,
                     problem)) {
        return STATUS_BAD_INPUT;
    }
    interrupt_catch();
    progress = progress_start(1, "runs");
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
