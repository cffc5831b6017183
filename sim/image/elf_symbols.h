// The variables and functions of an ELF file. A stripped file simply has none.
#pragma once

#include <libelf.h>

#include "sim/image/image.h"

void symbols_read(arena_t *arena, Elf *elf, image_t *image);
