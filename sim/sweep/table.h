// A sweep's CSV: its columns, and a row for each case, which is always a single line.
#pragma once

#include "sim/report/outcome.h"
#include "sim/sweep/plan.h"

#define FIXED_CELLS 4 // case, status, message and warnings
#define PASSED_FIGURE "passed"
#define DIED_STATUS "died"

// The columns of the checks. Zero-initialise before use.
typedef struct {
    struct check_columns *first;
} columns_t;

// Adds those of the scenario's checks that are not there yet.
void columns_add(arena_t *arena, columns_t *columns, const scenario_t *scenario);

// These return a line without its end.
char *table_header(arena_t *arena, const plan_t *plan, const columns_t *columns);
char *table_row(arena_t *arena, const plan_t *plan, const columns_t *columns, size_t index,
                const outcome_t *outcome);

// Takes the first cell off a line, in place. `*line` is NULL after the last, and then so is the
// result.
char *table_next_cell(char **line);

// Moves on to the status of a row, or to its name in the header.
void table_skip_values(const plan_t *plan, char **line);
