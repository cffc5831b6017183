// Delimited text as rows of cells under named columns. The layout is worked out from the first
// lines, the head; the rest is streamed.
#pragma once

#include "sim/recording/cells.h"
#include "sim/recording/lines.h"

#define MAX_HEAD_LINES 500

typedef struct {
    const char *text;
    size_t number;
} head_line_t;

// What the head shows of a column.
typedef struct {
    bool is_numeric;
    bool has_stamps;
    bool rises;       // somewhere, and never falls
    bool counts_rows; // goes up by one in each
} column_t;

typedef struct {
    const recording_t *recording;
    lines_t *lines;
    head_line_t head[MAX_HEAD_LINES]; // without blank lines
    size_t head_count;

    char separator;
    decimal_t decimal;
    size_t first_row;   // in the head
    size_t least_cells; // that a row needs, to reach the last column of numbers
    channels_t channels;
    column_t columns[MAX_CHANNELS];

    // The row at hand.
    cells_t cells;
    size_t line;
    size_t next_in_head;
    char text[3 * MAX_LINE_BYTES + 8];
} table_t;

// The table lives in the recording's scratch memory, and the names of its channels in its arena.
table_t *table_open(const recording_t *recording);

// Moves to the next row that has cells. False at the end, and on failure: see `lines->has_failed`.
bool table_next_row(table_t *table);

// The number in a column of the row at hand, or NaN if it is missing.
bool table_number(table_t *table, size_t column, long double *number);

// `column 2 ("PLETH")`, for messages.
const char *table_column_title(const table_t *table, size_t column);

#define ROW_FAIL(table, ...) LINE_FAIL((table)->lines, (table)->line, __VA_ARGS__)

// For working out the layout.
bool line_is_comment(const char *text);
const cells_t *table_split(table_t *table, const char *text);
bool table_find_layout(table_t *table);
bool table_find_header(table_t *table, size_t width);
