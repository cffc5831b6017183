#include <inttypes.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/base/interrupt.h"
#include "sim/base/output.h"
#include "sim/base/progress.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/cli/find_files.h"
#include "sim/cli/test_variants.h"
#include "sim/report/console.h"
#include "sim/report/junit.h"
#include "sim/study/workers.h"

#define MAX_RUNS 100000

typedef struct {
    const arguments_t *arguments;
    const found_files_t *found;
    size_t seed_count;
    outcome_t *outcomes; // by file, and then by seed
    outputs_t outputs;
    FILE *junit;
    FILE *console;
    progress_t progress;
    status_t status;
    size_t passed, failed, skipped, partial;
} suite_t;

static void run_one(void *context, worker_job_t job)
{
    const suite_t *suite = context;
    const arguments_t *arguments = suite->arguments;
    const found_file_t *file = &suite->found->files[job.index / suite->seed_count];
    scenario_request_t request = arguments->request;
    request.path = file->path;
    request.partial = file->was_named ? PARTIAL_NONE : PARTIAL_ANY;
    test_variant_t variant = {
        .seed_offset = (int64_t)(job.index % suite->seed_count),
        .has_dead_sensor = arguments->values[OPTION_DEAD_SENSOR] != NULL,
        .fails_on_warning = arguments->values[OPTION_FAIL_ON_WARNING] != NULL,
    };
    test_variant_run(variant, request, &suite->outcomes[job.index]);
}

static bool names_seeds(const suite_t *suite)
{
    return suite->arguments->values[OPTION_SEEDS] != NULL;
}

static void print_outcome(suite_t *suite, outcome_t *outcome)
{
    size_t length = strlen(outcome->path);
    if (names_seeds(suite) && outcome->seed >= 0) {
        snprintf(outcome->path + length, sizeof outcome->path - length, " --seed %" PRId64,
                 outcome->seed);
    }
    progress_clear(&suite->progress);
    if (outcome->is_skipped) {
        fputs("SKIP  ", suite->console);
        write_plain(suite->console, outcome->path);
        fputs("\n  ", suite->console);
        write_plain(suite->console, outcome->problem.message);
        for (size_t i = 0; i < outcome->warnings.count; i++) {
            fputs("\n  warning: ", suite->console);
            write_plain(suite->console, outcome->warnings.messages[i]);
        }
        fputc('\n', suite->console);
    } else {
        console_print_test(suite->console, outcome);
    }
    outcome->path[length] = '\0';
}

static bool report_one(void *context, worker_job_t job, problem_t *problem)
{
    (void)problem;
    suite_t *suite = context;
    outcome_t *outcome = &suite->outcomes[job.index];
    if (job.death) {
        outcome_begin(outcome, suite->found->files[job.index / suite->seed_count].path);
        outcome->is_skipped = false;
        problem_set(&outcome->problem, "the process that ran it died: %s", job.death);
    }
    if (outcome_is_of_partial_file(outcome)) {
        suite->partial += job.index % suite->seed_count == 0;
    } else if (outcome->is_skipped) {
        suite->skipped++;
        print_outcome(suite, outcome);
    } else {
        suite->status = status_worse(suite->status, outcome->status);
        *(outcome->status == STATUS_PASSED ? &suite->passed : &suite->failed) += 1;
        print_outcome(suite, outcome);
    }
    progress_count(&suite->progress);
    return true;
}

static bool open_junit(suite_t *suite, const char *path, problem_t *problem)
{
    for (size_t i = 0; i < suite->found->count; i++) {
        if (path_same_file(path, suite->found->files[i].path)) {
            return FAIL(problem, "--junit %s: is one of the scenarios", path);
        }
    }
    suite->junit = outputs_open(&suite->outputs, suite->arguments->arena, path, problem);
    return suite->junit != NULL;
}

static bool run_suite(suite_t *suite, size_t worker_count, problem_t *problem)
{
    arena_t *arena = suite->arguments->arena;
    size_t count = suite->found->count * suite->seed_count;
    if (count > MAX_RUNS) {
        return FAIL(problem, "more than %d runs; take fewer scenarios or --seeds", MAX_RUNS);
    }
    suite->outcomes = workers_shared_memory(arena, count * sizeof(outcome_t), problem);
    suite->console = suite->outputs.uses_stdout ? stderr : stdout;
    suite->progress = progress_start((double)count, names_seeds(suite) ? "runs" : "files");
    workers_t workers = {suite, count, worker_count, count, run_one, .collect = report_one};
    bool ok = suite->outcomes && workers_run(&workers, problem);
    progress_clear(&suite->progress);
    if (!ok) {
        return false;
    }
    if (suite->passed + suite->failed + suite->skipped == 0) {
        return FAIL(problem, "no file is a whole scenario, with a board, firmware and a duration");
    }
    fprintf(suite->console, "%zu passed, %zu failed", suite->passed, suite->failed);
    size_t skipped = suite->skipped + suite->partial;
    fprintf(suite->console, skipped > 0 ? ", %zu skipped\n" : "\n", skipped);
    if (suite->junit) {
        (names_seeds(suite) ? junit_write_by_seed : junit_write)(suite->junit, suite->outcomes,
                                                                 count);
    }
    return outputs_commit(&suite->outputs, problem);
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    suite_t suite = {.arguments = arguments, .seed_count = 1};
    size_t jobs;
    if (!arguments_jobs(arguments, &jobs, problem) ||
        !arguments_whole(arguments, OPTION_SEEDS, 1, MAX_SEED_COUNT, &suite.seed_count, problem)) {
        return STATUS_BAD_INPUT;
    }
    suite.found = find_files(arguments, problem);
    const char *junit_path = arguments->values[OPTION_JUNIT];
    interrupt_catch();
    bool ok = suite.found && (!junit_path || open_junit(&suite, junit_path, problem)) &&
              run_suite(&suite, jobs, problem);
    return ok ? suite.status : STATUS_BAD_INPUT;
}

const command_t test_command = {
    .name = "test",
    .operands = "PATH...",
    .help = "run every scenario under the paths, in parallel",
    .options = SCENARIO_OPTIONS | OPTION_BIT(SEEDS) | OPTION_BIT(DEAD_SENSOR) |
               OPTION_BIT(FAIL_ON_WARNING) | OPTION_BIT(JUNIT) | OPTION_BIT(JOBS),
    .perform = perform,
};
