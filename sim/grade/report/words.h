// What every form of the card says alike.
#pragma once

#include "sim/grade/card.h"

#define CARD_FORMAT 1 // of its JSON
#define CARD_DISCLAIMER "This is no certification, and results on models are not clinical evidence."

typedef struct {
    const char *key; // in JSON
    const char *name;
    const char *unit, *error_unit;
} vital_words_t;

extern const vital_words_t card_vitals[VITAL_COUNT];

typedef struct {
    const char *key; // in JSON
    const char *text;
} certainty_words_t;

extern const certainty_words_t card_certainties[CERTAINTY_FOLLOWS + 1];

extern const char *const card_trial_statuses[TRIAL_SKIPPED + 1];

// Such as: 2 of 14 trials failed; 4 skipped
const char *card_verdict(arena_t *arena, const card_t *card);
