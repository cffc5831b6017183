#include "sim/reference/page.h"

#include <ctype.h>
#include <string.h>

#include "sim/base/text.h"

typedef struct page_row {
    const char *cells[MAX_COLUMNS];
    struct page_row *next;
} row_t;

void page_heading(page_t *page, int level, const char *heading, const char *text)
{
    fputs(page->has_content ? "\n" : "", page->stream);
    page->has_content = true;
    if (page->is_markdown) {
        fprintf(page->stream, "%.*s ", level, "######");
    } else if (level < 3) {
        fputs("== ", page->stream);
    }
    write_plain(page->stream, heading);
    if (text) {
        fputs(page->is_markdown ? "\n\n" : ": ", page->stream);
        fputc(page->is_markdown ? toupper((unsigned char)text[0]) : text[0], page->stream);
        write_plain(page->stream, text + 1);
        fputs(page->is_markdown ? "." : "", page->stream);
    }
    fputc('\n', page->stream);
}

void page_row(page_t *page, const char *const cells[MAX_COLUMNS])
{
    row_t *row = ARENA_NEW(page->arena, row_t);
    for (size_t i = 0; i < MAX_COLUMNS && cells[i]; i++) {
        row->cells[i] = arena_printf(page->arena, "%s", cells[i]);
    }
    *(page->last_row ? &page->last_row->next : &page->first_row) = row;
    page->last_row = row;
}

static void write_markdown(const page_t *page)
{
    fputc('\n', page->stream);
    for (const row_t *row = page->first_row; row; row = row->next) {
        size_t count = 0;
        for (; count < MAX_COLUMNS && row->cells[count]; count++) {
            const char *quote = count == 0 && row != page->first_row ? "`" : "";
            fprintf(page->stream, "| %s%s%s ", quote, row->cells[count], quote);
        }
        fputs("|\n", page->stream);
        if (row == page->first_row) {
            fprintf(page->stream, "%.*s|\n", 4 * (int)count, "|---|---|---|---");
        }
    }
}

static void write_aligned(const page_t *page)
{
    size_t widths[MAX_COLUMNS] = {0};
    for (const row_t *row = page->first_row->next; row; row = row->next) {
        for (size_t i = 0; i < MAX_COLUMNS && row->cells[i]; i++) {
            widths[i] = strlen(row->cells[i]) > widths[i] ? strlen(row->cells[i]) : widths[i];
        }
    }
    for (const row_t *row = page->first_row->next; row; row = row->next) {
        size_t padding = 0;
        for (size_t i = 0; i < MAX_COLUMNS && row->cells[i]; i++) {
            fprintf(page->stream, "%*s", (int)padding + (widths[i] ? 2 : 0), "");
            write_plain(page->stream, row->cells[i]);
            padding = widths[i] - strlen(row->cells[i]);
        }
        fputc('\n', page->stream);
    }
}

void page_end_table(page_t *page)
{
    if (page->first_row && page->first_row->next) {
        (page->is_markdown ? write_markdown : write_aligned)(page);
    }
    page->first_row = NULL;
    page->last_row = NULL;
}
