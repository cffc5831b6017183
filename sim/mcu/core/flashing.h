// Puts an image's program into a chip, if the image suits it.
#pragma once

#include "sim/image/image.h"
#include "sim/mcu/core/simavr.h"

// Afterwards `flashend` may be that of the program, not the chip.
bool flashing_load(avr_t *avr, const char *chip, const image_t *image, problem_t *problem);
