// The words of a firmware: its name, its main source file, its text and its symbols. They only
// decide which sensor is tried first.
#pragma once

#include "sim/image/image.h"

// In lower case, with one space in place of all that is no letter or digit, and between the words
// of a camelCase name. `source` may be NULL, or a file that is no text.
const char *clues_gather(arena_t *arena, const char *name, const char *source,
                         const image_t *image);

// How many words start with one of these beginnings, which have bars between them.
unsigned clues_count(const char *clues, const char *beginnings);
