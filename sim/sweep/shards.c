#include "sim/sweep/shards.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/interrupt.h"
#include "sim/base/text.h"
#include "sim/sweep/table.h"

#define LABEL_START "# vitalrig shard "
#define MAX_NAMED_SHARDS 20

void shard_write_label(FILE *stream, const results_t *results)
{
    const plan_t *plan = results->plan;
    char *text = NULL;
    size_t size = 0;
    FILE *label = open_memstream(&text, &size);
    fprintf(label,
            LABEL_START "%zu/%zu {\"sweep\": \"%016" PRIx64 "\", \"name\": ", results->shard.number,
            results->shard.count, results->identity);
    write_json_string(label, results->name);
    fprintf(label, ", \"samples\": %zu, \"draw_seed\": %" PRIu64 ", \"paths\": [",
            plan->sample_count, plan->seed);
    for (size_t i = 0; i < plan->factor_count; i++) {
        fprintf(label, "%s{\"%s\": ", i > 0 ? ", " : "",
                factor_is_drawn(&plan->factors[i]) ? "draw" : "vary");
        write_json_string(label, plan->factors[i].text);
        fputc('}', label);
    }
    fputs("]}", label);
    fclose(label);
    write_csv_text(stream, text);
    fputc('\n', stream);
    free(text);
}

bool shard_parse(const char *text, shard_t *shard)
{
    size_t first_length = strspn(text, "0123456789");
    if (text[first_length] != '/') {
        return false;
    }
    const char *second = text + first_length + 1;
    *shard = (shard_t){strtoul(text, NULL, 10), strtoul(second, NULL, 10)};
    return !second[strspn(second, "0123456789")] && shard->number >= 1 &&
           shard->number <= shard->count && shard->count <= MAX_SHARDS;
}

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

static double whole_member(const json_t *object, const char *key)
{
    const json_t *value = json_member(object, key);
    return value ? clamp(value->number, 0, 0x1p53) : 0;
}

static bool read_plan(arena_t *arena, const char *label, results_t *results)
{
    problem_t ignored;
    const json_t *about = json_parse_option(arena, label, "", &ignored);
    plan_t *plan = ARENA_NEW(arena, plan_t);
    plan->sample_count = (size_t)whole_member(about, "samples");
    plan->seed = (uint64_t)whole_member(about, "draw_seed");
    const json_t *paths = json_member(about, "paths");
    JSON_FOR_EACH (item, paths) {
        const char *drawn = json_member_text(item, "draw");
        const char *text = drawn ? drawn : json_member_text(item, "vary");
        if (!text || !plan_add(arena, plan, text, drawn != NULL, &ignored)) {
            return false;
        }
    }
    results->plan = plan;
    results->name = json_member_text(about, "name");
    return results->name && plan_finish(plan, &ignored);
}

static bool begin_sweep(merger_t *merger, const char *label, shard_t shard)
{
    if (!read_plan(merger->arena, label, merger->results)) {
        return FAIL(merger->problem, "%s:1: the shard's label is damaged", merger->path);
    }
    merger->first_path = merger->path;
    merger->first_label = arena_printf(merger->arena, "%s", label);
    merger->shard_count = shard.count;
    merger->paths = ARENA_ARRAY(merger->arena, const char *, shard.count);
    merger->results->journal =
        journal_open(merger->arena, NULL, 0, merger->results->plan->case_count, merger->problem);
    return merger->results->journal != NULL;
}

static bool read_label(merger_t *merger, shard_t *shard)
{
    char *line = next_line(merger);
    char *label = table_next_cell(&line);
    bool is_labelled = label && strncmp(label, LABEL_START, strlen(LABEL_START)) == 0;
    label = is_labelled ? label + strlen(LABEL_START) : NULL;
    if (!label || !shard_parse(strsep(&label, " "), shard) || !label) {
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
