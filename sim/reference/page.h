// Headings and tables, as aligned text for a terminal or as Markdown.
#pragma once

#include <stdio.h>

#include "sim/base/arena.h"

#define MAX_COLUMNS 4

// Initialise the first three members.
typedef struct {
    arena_t *arena;
    FILE *stream;
    bool is_markdown;
    bool has_content;
    struct page_row *first_row, *last_row;
} page_t;

// Level 1 is the title. `text` is a sentence to go below the heading, or NULL.
void page_heading(page_t *page, int level, const char *heading, const char *text);

// The first row of a table names its columns, and its first cells are names. Unused cells are NULL.
void page_row(page_t *page, const char *const cells[MAX_COLUMNS]);
#define PAGE_ROW(page, ...) page_row(page, (const char *const[MAX_COLUMNS]){__VA_ARGS__})

void page_end_table(page_t *page);
