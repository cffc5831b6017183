// A sweep as one self-contained page of charts. It is made of the table's rows alone, so merged
// shards give the same page.
#pragma once

#include <stdio.h>

#include "sim/sweep/plan.h"
#include "sim/sweep/tally.h"

typedef struct sweep_page sweep_page_t;

sweep_page_t *sweep_page_start(arena_t *arena, const plan_t *plan, const char *header);

// `check_cells` is the part of the row that the checks fill. It is used up.
void sweep_page_add(sweep_page_t *page, size_t index, bool has_passed, char *check_cells);

void sweep_page_write(FILE *stream, const sweep_page_t *page, const char *name,
                      const tally_t *tally);
