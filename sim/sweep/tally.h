// How many cases of a sweep ended in each way, and where on its grid those lie that did not pass.
#pragma once

#include "sim/sweep/plan.h"

#define ENDING_COUNT 5

typedef struct {
    arena_t *arena;
    const plan_t *plan;
    size_t total;
    size_t counts[ENDING_COUNT];
    const char *examples[ENDING_COUNT];
    bool *fails_at_level[MAX_FACTORS]; // NULL for a factor that is drawn
} tally_t;

tally_t tally_start(arena_t *arena, const plan_t *plan);

// `status` and `message` are cells of the table. Returns whether the case passed.
bool tally_add(tally_t *tally, size_t index, const char *status, const char *message);

// A line of counts, and a line for the first case of each kind that did not run to its end.
const char *tally_text(const tally_t *tally);

// A line for each path that has failures at some of its values, but not at all of them.
void tally_print_failures(FILE *stream, const tally_t *tally);
