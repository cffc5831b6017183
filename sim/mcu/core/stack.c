#include "sim/mcu/core/stack.h"

#include <string.h>

#include "sim/image/opcode.h"

#define SPL 0x5D
#define SPH 0x5E
#define OPCODE_R28_TO_SPL 0xBFCD
#define OPCODE_R29_TO_SPH 0xBFDE
#define OPCODE_R0_TO_SREG 0xBE0F

void stack_watch_init(stack_watch_t *watch, const image_t *image, uint16_t data_end,
                      uint16_t ram_end)
{
    *watch = (stack_watch_t){.data_end = data_end, .lowest = ram_end, .latest = ram_end};
    for (size_t i = 0; i < image->variable_count; i++) {
        if (strcmp(image->variables[i].name, "__brkval") == 0) {
            watch->heap_end_address = image->variables[i].address;
        }
    }
}

uint16_t stack_watch_floor(const stack_watch_t *watch, const uint8_t *data)
{
    unsigned at = watch->heap_end_address;
    uint16_t heap_end = at ? (uint16_t)(data[at] | data[at + 1] << 8) : 0;
    return heap_end > watch->data_end ? heap_end : watch->data_end;
}

static bool writes_spl_itself(uint16_t opcode)
{
    return (opcode & 0xFE0F) == (OPCODE_R28_TO_SPL & 0xFE0F);
}

// gcc makes room for local variables by writing the high byte first, with SREG restored in between
// unless interrupts are off anyway. A switch between tasks writes the low byte first.
static bool is_making_a_frame(const uint8_t *flash, uint32_t pc)
{
    uint16_t before = pc >= 2 ? opcode_at(flash, pc - 2) : 0;
    return before == OPCODE_R0_TO_SREG || before == OPCODE_R29_TO_SPH;
}

bool stack_watch_move(stack_watch_t *watch, const uint8_t *data, const uint8_t *flash, uint32_t pc,
                      uint8_t low_byte)
{
    // Read as two bytes: one wide read would stall behind the byte stores of the move before.
    const volatile uint8_t *registers = data;
    uint16_t old = (uint16_t)(registers[SPL] | registers[SPH] << 8);
    uint16_t floor = stack_watch_floor(watch, data);
    uint16_t pointer;
    if (!writes_spl_itself(opcode_at(flash, pc))) {
        // A push or a call, for which simavr writes the high byte afterwards.
        pointer = (uint16_t)(old + (int8_t)(low_byte - data[SPL]));
        if (old != watch->latest) {
            watch->is_elsewhere = old + 1 < floor;
        }
    } else if (is_making_a_frame(flash, pc) && !watch->is_elsewhere) {
        pointer = (uint16_t)(low_byte | data[SPH] << 8);
    } else {
        watch->latest = 0; // so that the next push looks where it is
        return true;
    }
    watch->latest = pointer;
    if (watch->is_elsewhere) {
        return true;
    }
    if (pointer < watch->lowest) {
        watch->lowest = pointer;
    }
    // No chip's RAM reaches 0x8000; a frame that is larger than all below it wraps around to there.
    return pointer + 1 >= floor && pointer < 0x8000;
}
