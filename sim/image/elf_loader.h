// Reads an AVR executable by its program headers, trusting nothing in it.
#pragma once

#include "sim/base/file.h"
#include "sim/image/image.h"

// The problem does not name the file.
bool loader_read_elf(arena_t *arena, file_contents_t file, image_t *image, problem_t *problem);
