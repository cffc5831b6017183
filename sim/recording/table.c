#include "sim/recording/table.h"

#include <string.h>
#include <strings.h>

#include "sim/recording/spelling.h"

bool line_is_comment(const char *text)
{
    text += strspn(text, " \t");
    text += *text == '"';
    bool is_rule = !text[strspn(text, "-=_+| \t")] && strstr(text, "---");
    // A spreadsheet's errors, such as #N/A and #DIV/0!, are cells.
    bool is_error = strncasecmp(text, "#N/A", 4) == 0 ||
                    text[strspn(text, "#/0ABCDEFGHIJKLMNOPQRSTUVWXYZ")] == '!';
    return is_rule || *text == '%' || strncmp(text, "//", 2) == 0 || (*text == '#' && !is_error);
}

static bool line_is_blank(const char *text)
{
    return !text[strspn(text, " \t,;|\"")];
}

const cells_t *table_split(table_t *table, const char *text)
{
    memcpy(table->text, text, strlen(text) + 1);
    cells_split(table->text, table->separator, &table->cells);
    return &table->cells;
}

// A spreadsheet's first line may name the separator: sep=;
static bool read_separator_line(table_t *table, const char *text)
{
    text += *text == '"';
    if (table->head_count > 0 || strncasecmp(text, "sep=", 4) != 0 || !text[4]) {
        return false;
    }
    table->separator = text[4];
    return true;
}

static bool read_head(table_t *table)
{
    const char *text;
    while (table->head_count < MAX_HEAD_LINES && (text = lines_next(table->lines))) {
        if (!line_is_blank(text) && !read_separator_line(table, text)) {
            table->head[table->head_count++] = (head_line_t){
                arena_copy(table->recording->scratch, text, strlen(text)), table->lines->number};
        }
    }
    return !table->lines->has_failed &&
           (table->head_count > 0 || RECORDING_FAIL(table->recording, "is empty"));
}

table_t *table_open(const recording_t *recording)
{
    table_t *table = ARENA_NEW(recording->scratch, table_t);
    table->recording = recording;
    table->decimal = (decimal_t)recording->decimal;
    table->lines = lines_open(recording, recording->scratch, recording->path);
    if (!table->lines || !read_head(table) || !table_find_layout(table)) {
        return NULL;
    }
    table->next_in_head = table->first_row;
    return table;
}

static const char *next_line(table_t *table)
{
    const char *text;
    do {
        if (table->next_in_head < table->head_count) {
            table->line = table->head[table->next_in_head].number;
            text = table->head[table->next_in_head++].text;
        } else {
            text = lines_next(table->lines);
            table->line = table->lines->number;
        }
    } while (text && (line_is_blank(text) || line_is_comment(text)));
    return text;
}

// A row of another width could put its numbers under the wrong columns.
static bool check_width(table_t *table)
{
    size_t line = table->line;
    const cells_t *cells = &table->cells;
    if (cells->defect) {
        return ROW_FAIL(table, "%s", cells->defect);
    }
    if (cells->count >= table->least_cells && cells->filled_count <= table->channels.count) {
        return true;
    }
    if (cells->count < table->least_cells && !next_line(table)) {
        warnings_add(table->recording->warnings,
                     "%s:%zu: the last row is incomplete, and is left out", table->lines->path,
                     line);
        table->cells.filled_count = 0;
        return !table->lines->has_failed;
    }
    return LINE_FAIL(table->lines, line, "has %zu cells, but the table has %zu columns",
                     cells->count, table->channels.count);
}

bool table_next_row(table_t *table)
{
    for (const char *text; (text = next_line(table));) {
        table_split(table, text);
        if (!check_width(table)) {
            table->lines->has_failed = true;
            return false;
        }
        if (table->cells.filled_count > 0) {
            return true;
        }
    }
    return false;
}

const char *table_column_title(const table_t *table, size_t column)
{
    const char *name = table->channels.items[column].name;
    return arena_printf(table->recording->arena, *name ? "column %zu (\"%.60s\")" : "column %zu",
                        column + 1, name);
}

bool table_number(table_t *table, size_t column, long double *number)
{
    const char *cell = cells_at(&table->cells, column);
    if (spelling_is_missing(cell)) {
        *number = NAN;
        return true;
    }
    // Semicolons come from countries where a point groups thousands.
    bool has_mark = strpbrk(cell, ".,");
    bool is_doubtful = has_mark && (table->separator == ';' || strchr(cell, ','));
    if (!table->decimal && has_mark) {
        table->decimal = spelling_decimal(cell);
    }
    if (!spelling_number(cell, table->decimal, number)) {
        return ROW_FAIL(table, "\"%.60s\" in %s is not a number%s", cell,
                        table_column_title(table, column),
                        spelling_decimal(cell) ? " with the decimal mark of the others" : "");
    }
    return table->decimal || !is_doubtful ||
           ROW_FAIL(table,
                    "the mark in \"%s\" may begin a fraction or group thousands; set \"decimal\" "
                    "to \"point\" or \"comma\"",
                    cell);
}
