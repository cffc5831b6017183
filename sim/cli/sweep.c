#include "sim/sweep/sweep.h"

#include <string.h>

#include "sim/base/interrupt.h"
#include "sim/cli/commands.h"
#include "sim/sweep/merge.h"

// The varied value would win, and the other option be ignored in silence.
static bool check_not_set(const scenario_request_t *request, const factor_t *factor,
                          problem_t *problem)
{
    for (size_t i = 0; i < request->override_count; i++) {
        if (strcmp(request->overrides[i].path, factor->path) == 0) {
            return FAIL(problem, "%s %s: %s fixes the same path", factor_option(factor),
                        factor->path, request->overrides[i].option);
        }
    }
    return true;
}

static bool read_plan(const arguments_t *arguments, plan_t *plan, problem_t *problem)
{
    for (size_t i = 0; i < arguments->varied_count + arguments->drawn_count; i++) {
        bool is_drawn = i >= arguments->varied_count;
        const char *text =
            is_drawn ? arguments->drawn[i - arguments->varied_count] : arguments->varied[i];
        if (!plan_add(arguments->arena, plan, text, is_drawn, problem) ||
            !check_not_set(&arguments->request, &plan->factors[i], problem)) {
            return false;
        }
    }
    size_t seed = 1;
    if (!arguments_whole(arguments, OPTION_SAMPLES, 1, MAX_CASES, &plan->sample_count, problem) ||
        !arguments_whole(arguments, OPTION_DRAW_SEED, 0, UINT32_MAX, &seed, problem)) {
        return false;
    }
    plan->seed = seed;
    return plan_finish(plan, problem) &&
           (plan->sample_count > 0 || !arguments->values[OPTION_DRAW_SEED] ||
            FAIL(problem, "--draw-seed needs --draw"));
}

static bool read_paths(const arguments_t *arguments, result_paths_t *paths, problem_t *problem)
{
    *paths = (result_paths_t){arguments->values[OPTION_OUT], arguments->values[OPTION_HTML]};
    return paths->table || paths->page ||
           FAIL(problem, "give --out FILE.csv, --html FILE or both; - is standard output");
}

static bool read_shard(const arguments_t *arguments, shard_t *shard, problem_t *problem)
{
    const char *text = arguments->values[OPTION_SHARD];
    if (text && !shard_parse(text, shard)) {
        return FAIL(problem, "--shard %s: expected I/N, with I from 1 to N and N at most %d", text,
                    MAX_SHARDS);
    }
    return !text || !arguments->values[OPTION_HTML] ||
           FAIL(problem, "--html needs every case: give it to `vitalrig merge`, not to a shard");
}

static status_t perform_sweep(const arguments_t *arguments, problem_t *problem)
{
    sweep_t *sweep = ARENA_NEW(arguments->arena, sweep_t);
    sweep->request = arguments->request;
    sweep->request.path = arguments->operands[0];
    interrupt_catch();
    bool ok = read_plan(arguments, &sweep->plan, problem) &&
              read_paths(arguments, &sweep->paths, problem) &&
              read_shard(arguments, &sweep->shard, problem) &&
              arguments_jobs(arguments, &sweep->worker_count, problem) &&
              sweep_run(arguments->arena, sweep, problem);
    return ok ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static bool spares_shards(const arguments_t *arguments, const char *path, problem_t *problem)
{
    for (size_t i = 0; path && i < arguments->operand_count; i++) {
        if (path_same_file(path, arguments->operands[i])) {
            return FAIL(problem, "%s: is one of the files to merge", path);
        }
    }
    return true;
}

static status_t perform_merge(const arguments_t *arguments, problem_t *problem)
{
    result_paths_t paths;
    if (!read_paths(arguments, &paths, problem) ||
        !spares_shards(arguments, paths.table, problem) ||
        !spares_shards(arguments, paths.page, problem)) {
        return STATUS_BAD_INPUT;
    }
    interrupt_catch();
    const results_t *results =
        shards_merge(arguments->arena, arguments->operands, arguments->operand_count, problem);
    return results && results_write(results, paths, problem) ? STATUS_PASSED : STATUS_BAD_INPUT;
}

const command_t sweep_command = {
    .name = "sweep",
    .operands = "FILE",
    .help = "run a scenario over a grid or random draws, and write a row for each case",
    .options = SCENARIO_OPTIONS | OPTION_BIT(VARY) | OPTION_BIT(DRAW) | OPTION_BIT(SAMPLES) |
               OPTION_BIT(DRAW_SEED) | OPTION_BIT(SHARD) | OPTION_BIT(OUT) | OPTION_BIT(HTML) |
               OPTION_BIT(JOBS),
    .perform = perform_sweep,
};

const command_t merge_command = {
    .name = "merge",
    .operands = "SHARD...",
    .help = "join the shards of a sweep",
    .options = OPTION_BIT(OUT) | OPTION_BIT(HTML),
    .perform = perform_merge,
};
