#include "sim/sweep/sweep.h"

#include <glob.h>
#include <inttypes.h>
#include <string.h>

#include "sim/base/interrupt.h"
#include "sim/base/text.h"
#include "sim/report/console.h"
#include "sim/sketch/sketch.h"
#include "sim/study/cases.h"
#include "sim/sweep/preflight.h"

#define JOURNAL_SUFFIX ".partial"

typedef struct {
    const sweep_t *sweep;
    scenario_request_t request;
    preflight_t *preflight;
    results_t results;
    const char *journal_path; // NULL if the sweep cannot resume
    uint32_t *pending;        // indexes of cases
    size_t pending_count;
    size_t kept_count; // by earlier attempts
    size_t done_count; // by this one
} attempt_t;

static uint64_t identity_of_sweep(const attempt_t *attempt)
{
    const plan_t *plan = &attempt->sweep->plan;
    fingerprint_t fingerprint = attempt->preflight->inputs.fingerprint;
    fingerprint_add_text(&fingerprint, VITALRIG_VERSION);
    for (size_t i = 0; i < attempt->request.override_count; i++) {
        fingerprint_add_text(&fingerprint, attempt->request.overrides[i].path);
        fingerprint_add_text(&fingerprint, attempt->request.overrides[i].value);
    }
    for (size_t i = 0; i < plan->factor_count; i++) {
        fingerprint_add_text(&fingerprint, factor_option(&plan->factors[i]));
        fingerprint_add_text(&fingerprint, plan->factors[i].text);
    }
    fingerprint_add_number(&fingerprint, plan->sample_count);
    fingerprint_add_number(&fingerprint, plan->seed);
    return fingerprint.hash;
}

// Stricter than the sweep's, since shards may come from other builds and folders.
static uint64_t identity_of_journal(const attempt_t *attempt)
{
    fingerprint_t fingerprint = {attempt->results.identity};
    fingerprint_add_number(&fingerprint, attempt->sweep->shard.number);
    fingerprint_add_number(&fingerprint, attempt->sweep->shard.count);
    fingerprint_add_number(&fingerprint, attempt->request.takes_no_shortcuts);
    fingerprint_add_text(&fingerprint, attempt->request.path);
    fingerprint_add_contents(&fingerprint, "/proc/self/exe", &(problem_t){""});
    return fingerprint.hash;
}

static bool check_paths(const attempt_t *attempt, problem_t *problem)
{
    result_paths_t paths = attempt->sweep->paths;
    const char *both[] = {paths.table, paths.page};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        if (both[i] && inputs_include(&attempt->preflight->inputs, both[i])) {
            return FAIL(problem, "%s: the sweep reads this file, so it will not write over it",
                        both[i]);
        }
    }
    return results_can_write(paths, problem);
}

static void warn_of_leftovers(arena_t *arena, const attempt_t *attempt, const char *output)
{
    const char *pattern =
        arena_printf(arena, "%s.????????????????" JOURNAL_SUFFIX, shell_word(arena, output));
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (!path_same_file(found.gl_pathv[i], attempt->journal_path)) {
            warnings_add(&attempt->preflight->warnings,
                         "%s is from another sweep, or from before a change, and is not used",
                         found.gl_pathv[i]);
        }
    }
    globfree(&found);
}

// The journal's name holds its identity, so a slip in the command cannot cost the rows of another.
static bool open_journal(arena_t *arena, attempt_t *attempt, problem_t *problem)
{
    result_paths_t paths = attempt->sweep->paths;
    const char *output = paths.table ? paths.table : paths.page;
    uint64_t identity = identity_of_journal(attempt);
    if (output_is_file(output)) {
        attempt->journal_path =
            arena_printf(arena, "%s.%016" PRIx64 JOURNAL_SUFFIX, output, identity);
        warn_of_leftovers(arena, attempt, output);
    }
    attempt->results.journal = journal_open(arena, attempt->journal_path, identity,
                                            attempt->sweep->plan.case_count, problem);
    return attempt->results.journal != NULL;
}

static void list_pending(arena_t *arena, attempt_t *attempt)
{
    const sweep_t *sweep = attempt->sweep;
    attempt->pending = ARENA_ARRAY(arena, uint32_t, sweep->plan.case_count);
    for (size_t index = shard_first(sweep->shard); index < sweep->plan.case_count;
         index += shard_stride(sweep->shard)) {
        if (journal_has(attempt->results.journal, index)) {
            attempt->kept_count++;
        } else {
            attempt->pending[attempt->pending_count++] = (uint32_t)index;
        }
    }
}

static scenario_request_t describe(void *context, size_t turn, arena_t *arena)
{
    const attempt_t *attempt = context;
    picks_t picks = plan_picks(&attempt->sweep->plan, attempt->pending[turn]);
    return plan_request(arena, &attempt->sweep->plan, &picks, attempt->request);
}

static bool collect(void *context, size_t turn, const outcome_t *outcome, problem_t *problem)
{
    attempt_t *attempt = context;
    if (!inputs_are_unchanged(&attempt->preflight->inputs, problem)) {
        return false;
    }
    size_t index = attempt->pending[turn];
    arena_t arena = {0};
    const char *row =
        table_row(&arena, &attempt->sweep->plan, &attempt->preflight->columns, index, outcome);
    // What killed a case may be about to kill the sweep, and then the case deserves another try.
    bool ok = journal_add(attempt->results.journal, index, row, !outcome->has_died, problem);
    arena_release(&arena);
    attempt->done_count += ok;
    return ok;
}

static bool run_pending(attempt_t *attempt, problem_t *problem)
{
    if (attempt->kept_count > 0) {
        fprintf(stderr, "vitalrig: resuming: %zu of %zu cases are done\n", attempt->kept_count,
                attempt->kept_count + attempt->pending_count);
    }
    progress_t progress = progress_start((double)attempt->pending_count, "cases");
    cases_t cases = {attempt,
                     attempt->pending_count,
                     attempt->sweep->worker_count,
                     .any_order = true,
                     .describe = describe,
                     .collect = collect,
                     .progress = &progress};
    bool ok = cases_run(&cases, problem);
    progress_clear(&progress);
    return ok;
}

bool sweep_run(arena_t *arena, const sweep_t *sweep, problem_t *problem)
{
    attempt_t attempt = {sweep, .request = sweep->request};
    attempt.request.sketches = sketch_memo_create(arena);
    attempt.preflight = preflight_run(arena, &sweep->plan, &attempt.request, problem);
    if (!attempt.preflight || !check_paths(&attempt, problem)) {
        return false;
    }
    attempt.results = (results_t){
        attempt.preflight->name, &sweep->plan, identity_of_sweep(&attempt), sweep->shard,
        .header = table_header(arena, &sweep->plan, &attempt.preflight->columns)};
    if (!open_journal(arena, &attempt, problem)) {
        return false;
    }
    console_print_warnings(stderr, &attempt.preflight->warnings);
    list_pending(arena, &attempt);
    if (run_pending(&attempt, problem) && results_write(&attempt.results, sweep->paths, problem)) {
        journal_remove(attempt.results.journal);
        return true;
    }
    if (interrupt_is_pending() && attempt.journal_path) {
        problem_set(problem, "interrupted after %zu of %zu cases; the same command resumes",
                    attempt.kept_count + attempt.done_count,
                    attempt.kept_count + attempt.pending_count);
    }
    return false;
}
