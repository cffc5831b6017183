#include "sim/image/startup.h"

#include "sim/image/opcode.h"

// Room for setting the stack, copying .data and clearing .bss.
#define STARTUP_BYTES 96

#define LDI 0xE000
#define CPI 0x3000
#define ST_X_PLUS 0x920D // from any register
#define CPC_R27 0x07B0   // with any of r16 to r31

static bool is_immediate(uint16_t opcode, uint16_t operation, unsigned target)
{
    return (opcode & 0xF0F0) == (operation | (target - 16) << 4);
}

static uint8_t immediate_of(uint16_t opcode)
{
    return (uint8_t)((opcode >> 4 & 0xF0) | (opcode & 0x0F));
}

// It begins by clearing r1 and SREG. Tables may lie before it.
static uint32_t find_start(const image_t *image)
{
    for (uint32_t pc = 2; pc + 2 <= image->flash_size; pc += 2) {
        if (opcode_at(image->flash, pc - 2) == OPCODE_CLEAR_R1 &&
            opcode_at(image->flash, pc) == OPCODE_R1_TO_SREG) {
            return pc;
        }
    }
    return NO_PC;
}

startup_t startup_read(const image_t *image)
{
    startup_t startup = {.pc = find_start(image)};
    if (startup.pc == NO_PC) {
        return startup;
    }
    uint8_t loaded[16] = {0}; // by ldi, into r16 to r31
    for (uint32_t pc = startup.pc + 2;
         pc < startup.pc + STARTUP_BYTES && pc + 6 <= image->flash_size; pc += 2) {
        uint16_t first = opcode_at(image->flash, pc);
        uint16_t second = opcode_at(image->flash, pc + 2);
        uint16_t third = opcode_at(image->flash, pc + 4);
        if ((first & 0xF000) == LDI) {
            loaded[first >> 4 & 0x0F] = immediate_of(first);
        }
        if (pc == startup.pc + 2 && is_immediate(first, LDI, 28) && is_immediate(second, LDI, 29)) {
            startup.stack_top = (uint16_t)(immediate_of(second) << 8 | immediate_of(first));
        }
        // Both loops store through X until it reaches their end.
        if ((first & 0xFE0F) == ST_X_PLUS && is_immediate(second, CPI, 26) &&
            (third & 0xFFF0) == CPC_R27) {
            startup.data_end = (uint16_t)(loaded[third & 0x0F] << 8 | immediate_of(second));
        }
        if (opcode_is_call(first) || opcode_is_lds_or_sts(first)) {
            break; // what follows is the program's own
        }
    }
    return startup;
}
