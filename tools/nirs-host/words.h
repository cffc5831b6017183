// Splits the text of a script or a calibration into lines of words.
#pragma once

#include <stddef.h>

#include "sim/base/problem.h"

#define MAX_WORDS 12

// Initialise with `{.rest = text}`. The text is cut up in place.
typedef struct {
    char *rest;
    int line; // of the words, from 1
    char *words[MAX_WORDS];
    size_t count; // may exceed MAX_WORDS; only that many are kept
} words_t;

// Moves to the next line that has words. A comment begins with `;`, `#` or `//`.
bool words_next(words_t *words, const char *separators);

// Reads a decimal number, such as 12, 0.5 or 1e3. `what` names it in the problem.
bool word_number(const char *what, const char *word, double min, double max, double *number,
                 problem_t *problem);
