// How many cases of a sweep ended in each way.
#pragma once

#include "sim/base/arena.h"

#define ENDING_COUNT 5

// Zero-initialise before use.
typedef struct {
    size_t total;
    size_t counts[ENDING_COUNT];
    const char *examples[ENDING_COUNT];
} tally_t;

// `status` and `message` are cells of the table.
void tally_add(arena_t *arena, tally_t *tally, size_t index, const char *status,
               const char *message);

// A line of counts, and a line for the first case of each kind that did not run to its end.
const char *tally_text(arena_t *arena, const tally_t *tally);
