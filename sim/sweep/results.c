#include "sim/sweep/results.h"

#include <string.h>
#include <sys/stat.h>

#include "sim/base/interrupt.h"
#include "sim/base/text.h"
#include "sim/sweep/sweep_page.h"
#include "sim/sweep/table.h"

typedef struct {
    outputs_t outputs;
    FILE *table;
    FILE *page;
} files_t;

// A pipe must be opened only once, since its reader leaves when it is closed.
static bool is_pipe(const char *path)
{
    struct stat status;
    return path && strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

static bool open_files(files_t *files, arena_t *arena, result_paths_t paths, problem_t *problem)
{
    return (!paths.table ||
            (files->table = outputs_open(&files->outputs, arena, paths.table, problem))) &&
           (!paths.page ||
            (files->page = outputs_open(&files->outputs, arena, paths.page, problem)));
}

bool results_can_write(result_paths_t paths, problem_t *problem)
{
    paths.table = is_pipe(paths.table) ? NULL : paths.table;
    paths.page = is_pipe(paths.page) ? NULL : paths.page;
    arena_t arena = {0};
    bool ok = open_files(&(files_t){0}, &arena, paths, problem);
    arena_release(&arena);
    return ok;
}

static void write_line(FILE *table, const char *line)
{
    if (table) {
        fprintf(table, "%s\n", line);
    }
}

static bool write_rows(arena_t *arena, const results_t *results, const files_t *files,
                       tally_t *tally, problem_t *problem)
{
    sweep_page_t *page =
        files->page ? sweep_page_start(arena, results->plan, results->header) : NULL;
    if (results->shard.count) {
        shard_write_label(files->table, results->shard, results->identity, results->name,
                          results->plan);
    }
    write_line(files->table, results->header);
    for (size_t index = shard_first(results->shard); index < results->plan->case_count;
         index += shard_stride(results->shard)) {
        char *row = journal_row(results->journal, index, problem);
        if (!row || interrupt_is_pending()) {
            return row && FAIL(problem, "interrupted");
        }
        write_line(files->table, row);
        table_skip_values(results->plan, &row);
        const char *status = table_next_cell(&row);
        bool has_passed = tally_add(tally, index, status, table_next_cell(&row));
        table_next_cell(&row); // the warnings
        if (page) {
            sweep_page_add(page, index, has_passed, row);
        }
    }
    if (page) {
        sweep_page_write(files->page, page, results->name, tally);
    }
    return true;
}

bool results_write(const results_t *results, result_paths_t paths, problem_t *problem)
{
    arena_t arena = {0};
    files_t files = {0};
    tally_t tally = tally_start(&arena, results->plan);
    bool ok = open_files(&files, &arena, paths, problem) &&
              write_rows(&arena, results, &files, &tally, problem) &&
              outputs_commit(&files.outputs, problem);
    if (ok) {
        FILE *console = files.outputs.uses_stdout ? stderr : stdout;
        write_plain(console, tally_text(&tally));
        if (!results->shard.count) { // a shard has not seen every value
            tally_print_failures(console, &tally);
        }
    }
    arena_release(&arena);
    return ok;
}
