// simavr takes an ADIW or SBIW whose constant ends in 0xC to 0xF for a JMP or CALL, and so a skip
// over one goes a word too far. avr-gcc writes such a pair for a signed division by 16, 32 or 64.
//
// A single instruction can be corrected afterwards. A batch runs on a copy of the flash in which
// each such word is a trap: one word long, and the end of the batch if it is reached. So is each
// LPM, so that the firmware never reads the copy.
#pragma once

#include "sim/image/image.h"

bool long_skip_is_at(const uint8_t *flash, uint32_t pc);
bool long_skip_is_in(const image_t *image);

// NULL if a word that would become a trap may be the second of an instruction.
uint8_t *long_skip_set_traps(arena_t *arena, const uint8_t *flash, uint32_t size);
