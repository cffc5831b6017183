// Keeps the rows of a sweep as they come, in any order, so that it can be broken off at any
// instant. Each line of the file is a row behind a checksum; what is torn counts as not done.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

typedef struct journal journal_t;

// Takes up what the file holds of the sweep with this identity. With a NULL path the rows go into
// a temporary file. The file stays when the arena is released, unless it is empty.
journal_t *journal_open(arena_t *arena, const char *path, uint64_t identity, size_t case_count,
                        problem_t *problem);

// The row starts with the case's number. If it is not `for_good`, the next journal_open() skips it.
bool journal_add(journal_t *journal, size_t index, const char *row, bool for_good,
                 problem_t *problem);

bool journal_has(const journal_t *journal, size_t index);

// The caller may change the text, which lasts until the next call.
char *journal_row(journal_t *journal, size_t index, problem_t *problem);

void journal_remove(journal_t *journal);
