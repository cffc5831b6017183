#include "sim/mcu/core/long_skip.h"

#include <string.h>

#include "sim/image/opcode.h"

bool long_skip_is_at(const uint8_t *flash, uint32_t pc)
{
    return opcode_is_skip(opcode_at(flash, pc)) && (opcode_at(flash, pc + 2) & 0xFE0C) == 0x960C;
}

bool long_skip_is_in(const image_t *image)
{
    for (uint32_t pc = 0; pc + 4 <= image->flash_size; pc += 2) {
        if (long_skip_is_at(image->flash, pc)) {
            return true;
        }
    }
    return false;
}

static bool reaches_into_flash(uint16_t opcode)
{
    return (opcode & 0xFE0C) == 0x9004 || (opcode & 0xFFCF) == 0x95C8; // lpm, elpm, spm
}

uint8_t *long_skip_set_traps(arena_t *arena, const uint8_t *flash, uint32_t size)
{
    uint8_t *copy = memcpy(arena_alloc(arena, size + 4), flash, size);
    for (uint32_t pc = 2; pc < size; pc += 2) {
        if (!long_skip_is_at(flash, pc - 2) && !reaches_into_flash(opcode_at(flash, pc))) {
            continue;
        }
        if (opcode_has_second_word(opcode_at(flash, pc - 2))) {
            return NULL;
        }
        copy[pc] = OPCODE_NONE & 0xFF;
        copy[pc + 1] = OPCODE_NONE >> 8;
    }
    return copy;
}
