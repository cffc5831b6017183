// What is different on a card from its baseline.
#pragma once

#include "sim/grade/card.h"

typedef struct change_of_card {
    const trial_result_t *trial; // NULL if it is about a vital sign being found
    const char *text;            // such as: rates now fails
    bool is_worse;
    const struct change_of_card *next;
} card_change_t;

typedef struct changes {
    const char *baseline; // its path
    const card_change_t *first;
    size_t worse_count, better_count;
} changes_t;

// What got worse, or better, in the trial, between semicolons. NULL if nothing did, or `changes`
// is.
const char *changes_of_trial(arena_t *arena, const changes_t *changes, const trial_result_t *trial,
                             bool is_worse);
