#include "sim/sweep/merge.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/base/interrupt.h"
#include "sim/sweep/table.h"

#define MAX_NAMED_SHARDS 20

typedef struct {
    arena_t *arena;
    problem_t *problem;
    results_t *results;
    const char *first_path; // which the others must agree with
    const char *first_label;
    size_t shard_count;
    size_t cell_count;
    const char **paths; // by shard

    const char *path; // that is being read
    FILE *file;
    size_t line_number;
    char *line;
    size_t line_size;
} merger_t;

// NULL unless there is a whole line.
static char *next_line(merger_t *merger)
{
    merger->line_number++;
    ssize_t length = getline(&merger->line, &merger->line_size, merger->file);
    if (length <= 0 || merger->line[length - 1] != '\n') {
        return NULL;
    }
    merger->line[length - 1] = '\0';
    return merger->line;
}

static size_t count_cells(char *line)
{
    size_t count = 0;
    while (table_next_cell(&line)) {
        count++;
    }
    return count;
}

static bool begin_sweep(merger_t *merger, const char *label, shard_t shard)
{
    plan_t *plan = ARENA_NEW(merger->arena, plan_t);
    merger->results->plan = plan;
    merger->results->name = shard_read_plan(merger->arena, label, plan);
    if (!merger->results->name) {
        return FAIL(merger->problem, "%s:1: the shard's label is damaged", merger->path);
    }
    merger->first_path = merger->path;
    merger->first_label = arena_printf(merger->arena, "%s", label);
    merger->shard_count = shard.count;
    merger->paths = ARENA_ARRAY(merger->arena, const char *, shard.count);
    merger->results->journal =
        journal_open(merger->arena, NULL, 0, plan->case_count, merger->problem);
    return merger->results->journal != NULL;
}

static bool read_label(merger_t *merger, shard_t *shard)
{
    char *line = next_line(merger);
    const char *label = shard_read_label(table_next_cell(&line), shard);
    if (!label) {
        return FAIL(merger->problem, "%s: is not a shard, as `vitalrig sweep --shard` writes it",
                    merger->path);
    }
    if (!merger->first_path && !begin_sweep(merger, label, *shard)) {
        return false;
    }
    if (strcmp(label, merger->first_label) != 0) {
        return FAIL(merger->problem,
                    "%s: is from another sweep than %s: the options, the scenario, the firmware, "
                    "a recording or vitalrig's version differ",
                    merger->path, merger->first_path);
    }
    if (shard->count != merger->shard_count) {
        return FAIL(merger->problem, "%s: is one of %zu shards, but %s is one of %zu", merger->path,
                    shard->count, merger->first_path, merger->shard_count);
    }
    const char **owner = &merger->paths[shard->number - 1];
    if (*owner) {
        return FAIL(merger->problem, "%s: is shard %zu/%zu, and so is %s", merger->path,
                    shard->number, shard->count, *owner);
    }
    *owner = merger->path;
    return true;
}

static bool blame_line(const merger_t *merger, const char *expected)
{
    return FAIL(merger->problem, "%s:%zu: expected %s; the shard is cut short or has been edited",
                merger->path, merger->line_number, expected);
}

static bool read_header(merger_t *merger)
{
    results_t *results = merger->results;
    char *line = next_line(merger);
    if (line && !results->header) {
        results->header = arena_printf(merger->arena, "%s", line);
        merger->cell_count = count_cells(line);
        return merger->cell_count >= results->plan->factor_count + FIXED_CELLS ||
               blame_line(merger, "the names of the columns");
    }
    return (line && strcmp(line, results->header) == 0) ||
           blame_line(merger, "the same columns in every shard");
}

static bool read_rows(merger_t *merger, shard_t shard)
{
    const results_t *results = merger->results;
    for (size_t index = shard_first(shard); index < results->plan->case_count;
         index += shard_stride(shard)) {
        char *row = next_line(merger);
        if (row && !journal_add(results->journal, index, row, true, merger->problem)) {
            return false;
        }
        if (!row || strtoul(row, NULL, 10) != index + 1 || count_cells(row) != merger->cell_count) {
            return blame_line(merger,
                              arena_printf(merger->arena, "the row of case %zu", index + 1));
        }
    }
    merger->line_number++;
    return fgetc(merger->file) == EOF || blame_line(merger, "the end");
}

static bool read_shard(merger_t *merger, const char *path)
{
    int descriptor = file_open(path, &(size_t){0}, merger->problem);
    if (descriptor < 0) {
        return false;
    }
    merger->path = path;
    merger->line_number = 0;
    merger->file = fdopen(descriptor, "r");
    shard_t shard = {0};
    bool ok = read_label(merger, &shard) && read_header(merger) && read_rows(merger, shard);
    fclose(merger->file);
    return ok && (!interrupt_is_pending() || FAIL(merger->problem, "interrupted"));
}

// As a list that `sbatch --array` takes.
static bool check_complete(const merger_t *merger)
{
    size_t missing = 0;
    const char *list = "";
    for (size_t i = 0; i < merger->shard_count; i++) {
        if (!merger->paths[i] && missing++ < MAX_NAMED_SHARDS) {
            list = arena_printf(merger->arena, "%s%s%zu", list, *list ? "," : "", i + 1);
        }
    }
    return missing == 0 || FAIL(merger->problem, "%zu of the %zu shards %s missing: %s%s", missing,
                                merger->shard_count, missing == 1 ? "is" : "are", list,
                                missing > MAX_NAMED_SHARDS ? ",..." : "");
}

const results_t *shards_merge(arena_t *arena, const char *const *paths, size_t count,
                              problem_t *problem)
{
    merger_t merger = {arena, problem, .results = ARENA_NEW(arena, results_t)};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = read_shard(&merger, paths[i]);
    }
    free(merger.line);
    return ok && check_complete(&merger) ? merger.results : NULL;
}
