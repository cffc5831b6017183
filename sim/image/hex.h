// Reads a program in Intel HEX, as avr-objcopy and the Arduino IDE write it.
#pragma once

#include "sim/base/file.h"
#include "sim/image/image.h"

// The problem does not name the file.
bool hex_read(arena_t *arena, file_contents_t file, image_t *image, problem_t *problem);
