// Tells a half-written variable from a whole one by reading the instructions ahead.
// It misses a store that is spread over a loop or a call, such as one by memcpy().
#include "sim/image/opcode.h"
#include "sim/mcu/internal.h"
#include "sim/mcu/mcu.h"

// The compiler keeps the stores of one value within this many instructions of each other.
#define LOOK_AHEAD 8
#define NO_ADDRESS (-1)

enum {
    POINTER_X,
    POINTER_Y,
    POINTER_Z,
    POINTER_COUNT
};

// A dry run of straight-line code, which follows only the pointer registers.
typedef struct {
    const uint8_t *flash;
    uint32_t pc;
    int32_t pointers[POINTER_COUNT]; // NO_ADDRESS once unknown
} walk_t;

static void forget_register(walk_t *walk, unsigned number)
{
    if (number >= R_XL) {
        walk->pointers[(number - R_XL) / 2] = NO_ADDRESS;
    }
}

// Forgets any pointer that the instruction may write. Forgetting too much only hides a store.
static void forget_destination(walk_t *walk, uint16_t opcode)
{
    unsigned field = opcode >> 4 & 0x1F;
    unsigned group = opcode >> 12;
    if ((opcode & 0xFF00) == 0x0100) { // movw
        forget_register(walk, (field & 0xF) * 2);
    } else if ((opcode & 0xFE00) == 0x9600) { // adiw, sbiw
        forget_register(walk, 24 + (field & 3) * 2);
    } else if ((group >= 4 && group <= 7) || group == 0xE) { // with an immediate operand
        forget_register(walk, field | 16);
    } else {
        forget_register(walk, field);
    }
}

// LD and ST through a pointer that may step: the address used, or NO_ADDRESS for other opcodes.
static int32_t follow_pointer(walk_t *walk, uint16_t opcode)
{
    static const struct {
        bool used;
        uint8_t pointer;
        int before, after;
    } forms[16] = {
        [0x1] = {true, POINTER_Z, 0, 1},  [0x2] = {true, POINTER_Z, -1, 0},
        [0x9] = {true, POINTER_Y, 0, 1},  [0xA] = {true, POINTER_Y, -1, 0},
        [0xC] = {true, POINTER_X, 0, 0},  [0xD] = {true, POINTER_X, 0, 1},
        [0xE] = {true, POINTER_X, -1, 0},
    };
    unsigned form = opcode & 0xF;
    int32_t *pointer = &walk->pointers[forms[form].pointer];
    if (!forms[form].used || *pointer == NO_ADDRESS) {
        return NO_ADDRESS;
    }
    int32_t address = (uint16_t)(*pointer + forms[form].before);
    *pointer = (uint16_t)(address + forms[form].after);
    return address;
}

// LDD and STD.
static int32_t displace_pointer(const walk_t *walk, uint16_t opcode)
{
    int32_t base = walk->pointers[opcode & 8 ? POINTER_Y : POINTER_Z];
    return base == NO_ADDRESS ? NO_ADDRESS : base + opcode_displacement(opcode);
}

// Passes one instruction, and returns the address that it stores to.
static int32_t step(walk_t *walk, uint16_t opcode)
{
    int32_t address = NO_ADDRESS;
    walk->pc += 2;
    if (opcode_is_lds_or_sts(opcode)) {
        address = opcode_at(walk->flash, walk->pc);
        walk->pc += 2;
    } else if ((opcode & 0xFC00) == 0x9000) {
        address = follow_pointer(walk, opcode);
    } else if (opcode_is_ldd_or_std(opcode)) {
        address = displace_pointer(walk, opcode);
    } else if ((opcode & 0xFE30) == 0x9610 && walk->pointers[POINTER_X] != NO_ADDRESS) {
        // X has no displacement, so the compiler moves it with ADIW and SBIW between stores.
        int32_t distance = (opcode & 0xF) | (opcode >> 2 & 0x30);
        walk->pointers[POINTER_X] += opcode & 0x0100 ? -distance : distance;
        return NO_ADDRESS;
    }
    if (address != NO_ADDRESS && (opcode & 0x0200)) {
        return address;
    }
    forget_destination(walk, opcode);
    return NO_ADDRESS;
}

static bool stores_a_part(const avr_t *avr, uint32_t pc, const uint8_t *pointers,
                          const image_variable_t *variable)
{
    walk_t walk = {.flash = avr->flash, .pc = pc};
    for (size_t i = 0; i < POINTER_COUNT; i++) {
        walk.pointers[i] = pointers[2 * i] | pointers[2 * i + 1] << 8;
    }
    uint64_t stored = 0;
    for (int left = LOOK_AHEAD; left > 0 && walk.pc < avr->flashend; left--) {
        uint16_t opcode = opcode_at(walk.flash, walk.pc);
        if (opcode_ends_straight_line(opcode)) {
            break;
        }
        int32_t offset = step(&walk, opcode) - variable->address;
        if (offset >= 0 && offset < variable->size) {
            uint64_t byte = UINT64_C(1) << offset % 64;
            if (stored & byte) {
                break; // the next value begins
            }
            stored |= byte;
            left = LOOK_AHEAD + 1;
        }
    }
    return stored != 0 && __builtin_popcountll(stored) < variable->size;
}

bool mcu_is_storing(const mcu_t *mcu, const image_variable_t *variable)
{
    const core_t *core = &mcu->core;
    const avr_t *avr = core->avr;
    if (variable->size < 2) {
        return false;
    }
    for (size_t i = 0; i < core->interrupted_count; i++) {
        const interrupted_t *code = &core->interrupted[i];
        if (stores_a_part(avr, code->pc, code->pointers, variable)) {
            return true;
        }
    }
    return avr->state == cpu_Running && stores_a_part(avr, avr->pc, &avr->data[R_XL], variable);
}
