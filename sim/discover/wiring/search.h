// The search for what a firmware needs on one board: watch it, attach, and start again.
#pragma once

#include "sim/discover/wiring/fittings.h"
#include "sim/discover/wiring/wiring_result.h"

// `given` has the arena, the request and the bench. `board` has the keys of one, or is NULL for the
// bench's own. A search that `may_move` ends at a pin of a Mega. NULL if the bench does not open.
search_t *search_on(const search_t *given, const char *board, bool may_move, problem_t *problem);

// That pin's number, or 0.
int search_mega_pin(const search_t *search);

// Fills in all but the board.
void search_sum_up(search_t *search, wiring_t *wiring);
