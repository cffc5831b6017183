// The forms of a report card. Its trials are those that were asked for: one that was left out is
// not among them, since one that is skipped may count as worse than its baseline.
#pragma once

#include "sim/grade/card.h"

// Reads what card_write_json() wrote, whole, so that the file may then be replaced. NULL on
// failure.
const json_t *baseline_read(arena_t *arena, const char *path, problem_t *problem);

// Sets the card's changes, and its status by them alone. To be called before it is written.
void baseline_compare(arena_t *arena, const json_t *baseline, card_t *card);

// One screen of a terminal.
void card_print(FILE *stream, const card_t *card);

void card_write_json(FILE *stream, const card_t *card);
void card_write_junit(FILE *stream, const card_t *card);

// It runs the worst case of each failed trial again, so their files must still be there. Fails if
// it is interrupted, or no process can be started.
bool card_write_html(FILE *stream, const card_t *card, size_t worker_count, problem_t *problem);
