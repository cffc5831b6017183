// Reads a firmware image from a file of either format.
#pragma once

#include "sim/image/image.h"

// Reads and validates an ELF or Intel HEX file. The image lives as long as the arena.
const image_t *image_load(arena_t *arena, const char *path, problem_t *problem);

// The same for contents that are in memory already. `path` names them in messages.
const image_t *image_parse(arena_t *arena, const char *path, file_contents_t file,
                           problem_t *problem);

// The chip that it names, or else the commonest one that its start-up code suits.
const char *image_guess_chip(const image_t *image);
