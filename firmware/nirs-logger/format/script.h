// The byte code of scripts. The firmware and the host both walk a script with this, so they agree
// on what each stored byte means.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "firmware/nirs-logger/format/ledger.h"

#define SCRIPT_MAX_SIZE 512
#define SCRIPT_MAX_DEPTH 8 // of loops within loops
#define MAX_OPERANDS 4

typedef enum {
    OP_END = 0x00,
    OP_WAITKEY = 0x01,
    OP_BREAKENABLE = 0x02,
    OP_PULSE = 0x10,
    OP_TEMP = 0x20,
    OP_DELAY = 0x30,
    OP_LOOP = 0x40,
    OP_MEM = 0x50,
    OP_TIME = 0x60,
    OP_SAMFREQ = 0x70,
    OP_LEDFREQ = 0x80,
    OP_LED1 = 0x90,
    OP_LED2 = 0xA0,
    OP_LED3 = 0xB0,
    OP_LED4 = 0xC0,
    OP_LED5 = 0xD0,
    OP_LED6 = 0xE0,
    OP_PORT = 0xF0,
} opcode_t;

// How every run starts.
#define DEFAULT_SAMPLING_HZ 100
#define DEFAULT_CHOPPING_HZ 950
#define DEFAULT_PORT 1

// The firmware's waits before it samples, unless its settings are changed.
#define DEFAULT_SETTLE_MS 400
#define DEFAULT_PORT_2_SETTLE_MS 5000

#define PULSE_PORT 2
#define TEMPERATURE_PORT 4
#define PULSE_PHASES 3
#define VALUE_SIZE 2 // of a mean, a period or a deviation
#define PULSE_SIZE (VALUE_SIZE + VALUE_SIZE)
#define GAP_TICKS_PER_S 1024
#define LOOP_ENDLESS 0
#define LOOP_USED_UP 0xFFFF // falls through, like a count of 1

// Bits 5 down to 0 of TIME's mask.
#define TIME_BIT(field) (0x20 >> (field))

// What PULSE stores when it accepted nothing.
#define NO_PERIOD 0
#define NO_DEVIATION 10000

typedef struct {
    uint8_t size; // 0 past the last operand
    uint16_t min, max;
} operand_rule_t;

typedef struct {
    uint8_t opcode;
    uint8_t size;
    uint16_t at; // in the script
    union {
        uint16_t operands[MAX_OPERANDS];
        struct {
            uint16_t window, slots, tolerance, phase_length;
        } pulse;
        struct {
            uint16_t count, gap_ticks, averages;
        } means; // LED1 to LED6, and TEMP
        struct {
            uint16_t hours, minutes, seconds;
        } delay;
        struct {
            uint16_t back, count; // back from this opcode to the first of the body
        } loop;
        struct {
            uint16_t segment, offset;
        } mem;
        uint16_t time_mask, frequency_hz, port;
    };
} instruction_t;

typedef enum {
    SCRIPT_GOOD,
    SCRIPT_BAD_SIZE,
    SCRIPT_BAD_OPCODE,
    SCRIPT_CUT_SHORT,
    SCRIPT_BAD_OPERAND,
    SCRIPT_BAD_TARGET, // not an instruction's start, or inside another loop
    SCRIPT_TOO_DEEP,
    SCRIPT_IDLE_LOOP, // its body neither stores, measures nor waits
} script_fault_t;

// The MAX_OPERANDS rules of an opcode, or NULL if there is no such opcode.
const operand_rule_t *script_rules(uint8_t opcode);

// Reads the instruction at `at`, which must be below `size`, and checks its operands.
script_fault_t script_read(const uint8_t *code, uint16_t size, uint16_t at,
                           instruction_t *instruction);

// Checks a whole script. `at` receives the place of the faulty instruction.
script_fault_t script_check(const uint8_t *code, uint16_t size, uint16_t *at);

// 1 to 6, or 0 for any other opcode.
uint8_t instruction_led(const instruction_t *instruction);

uint32_t instruction_stored_size(const instruction_t *instruction);

// A record is whatever is stored between two such instructions.
static inline bool instruction_ends_record(const instruction_t *instruction)
{
    return instruction->opcode == OP_LOOP || instruction->opcode == OP_MEM ||
           instruction->opcode == OP_END;
}

// Start one with only `code` and `size` set, for a script that passed script_check().
typedef struct {
    const uint8_t *code;
    uint16_t size;
    uint16_t at;
    uint8_t depth;
    struct {
        uint16_t at, passes_left;
    } loops[SCRIPT_MAX_DEPTH];
} script_walk_t;

// The next instruction in order of execution, LOOPs included. From the end on it is always END.
instruction_t script_next(script_walk_t *walk);
