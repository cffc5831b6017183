#include "sim/cli/tune_sets.h"

#include "sim/base/file.h"
#include "sim/cli/find_files.h"
#include "sim/document/built_in.h"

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

bool tune_read_sets(const arguments_t *arguments, examples_t *training, examples_t *held_out,
                    problem_t *problem)
{
    size_t seed_count = DEFAULT_SEED_COUNT;
    if (!arguments_seed_count(arguments, &seed_count, problem)) {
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
