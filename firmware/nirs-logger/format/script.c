#include "firmware/nirs-logger/format/script.h"

#include "firmware/nirs-logger/format/bytes.h"

#define LED_OPCODE_STEP (OP_LED2 - OP_LED1)

static uint8_t led_of(uint8_t opcode)
{
    bool is_led = opcode >= OP_LED1 && opcode <= OP_LED6 && opcode % LED_OPCODE_STEP == 0;
    return is_led ? (uint8_t)(opcode - OP_LED1) / LED_OPCODE_STEP + 1 : 0;
}

const operand_rule_t *script_rules(uint8_t opcode)
{
    static const struct {
        uint8_t opcode;
        operand_rule_t rules[MAX_OPERANDS];
    } table[] = {
        {OP_END, {{0}}},
        {OP_WAITKEY, {{0}}},
        {OP_BREAKENABLE, {{0}}},
        {OP_PULSE, {{1, 1, 100}, {1, 1, 4}, {1, 1, 255}, {2, 1, UINT16_MAX / PULSE_PHASES}}},
        {OP_TEMP, {{2, 0, UINT16_MAX}, {2, 0, UINT16_MAX}, {1, 1, 255}}},
        {OP_DELAY, {{1, 0, 23}, {1, 0, 59}, {1, 0, 59}}},
        {OP_LOOP, {{2, 1, SCRIPT_MAX_SIZE}, {2, 0, UINT16_MAX}}},
        {OP_MEM, {{1, 1, SEGMENT_COUNT}, {2, 0, SEGMENT_SIZE - 1}}},
        {OP_TIME, {{1, 0, 0x3F}}},
        {OP_SAMFREQ, {{2, 1, 100}}},
        {OP_LEDFREQ, {{2, 1, 950}}},
        {OP_PORT, {{1, 1, 4}}},
    };
    uint8_t like = led_of(opcode) ? OP_TEMP : opcode;
    for (size_t i = 0; i < sizeof table / sizeof *table; i++) {
        if (table[i].opcode == like) {
            return table[i].rules;
        }
    }
    return NULL;
}

// What the ranges of single operands cannot say.
static bool operands_agree(const instruction_t *instruction)
{
    switch (instruction->opcode) {
    case OP_PULSE:
        return instruction->pulse.slots != 3;
    case OP_MEM:
        return memory_address(instruction->mem.segment, instruction->mem.offset) <= DATA_SIZE;
    default:
        return true;
    }
}

script_fault_t script_read(const uint8_t *code, uint16_t size, uint16_t at,
                           instruction_t *instruction)
{
    *instruction = (instruction_t){.opcode = code[at], .size = 1, .at = at};
    const operand_rule_t *rules = script_rules(instruction->opcode);
    if (!rules) {
        return SCRIPT_BAD_OPCODE;
    }
    for (uint8_t i = 0; i < MAX_OPERANDS && rules[i].size; i++) {
        if (at + instruction->size + rules[i].size > size) {
            return SCRIPT_CUT_SHORT;
        }
        uint16_t value = (uint16_t)bytes_get(&code[at + instruction->size], rules[i].size);
        if (value < rules[i].min || value > rules[i].max) {
            return SCRIPT_BAD_OPERAND;
        }
        instruction->operands[i] = value;
        instruction->size += rules[i].size;
    }
    return operands_agree(instruction) ? SCRIPT_GOOD : SCRIPT_BAD_OPERAND;
}

uint8_t instruction_led(const instruction_t *instruction)
{
    return led_of(instruction->opcode);
}

uint32_t instruction_stored_size(const instruction_t *instruction)
{
    if (instruction->opcode == OP_TEMP || instruction_led(instruction)) {
        return VALUE_SIZE * (uint32_t)instruction->means.count;
    }
    if (instruction->opcode == OP_TIME) {
        return (uint32_t)__builtin_popcount(instruction->time_mask);
    }
    return instruction->opcode == OP_PULSE ? PULSE_SIZE : 0;
}

static bool takes_time(const instruction_t *instruction)
{
    if (instruction->opcode == OP_DELAY) {
        return instruction->delay.hours || instruction->delay.minutes || instruction->delay.seconds;
    }
    return instruction->opcode == OP_WAITKEY || instruction->opcode == OP_TEMP ||
           instruction_led(instruction) || instruction_stored_size(instruction);
}

// Every instruction of the script must be readable.
static script_fault_t check_loop(const uint8_t *code, uint16_t size, const instruction_t *loop)
{
    if (loop->loop.back > loop->at) {
        return SCRIPT_BAD_TARGET;
    }
    uint16_t target = loop->at - loop->loop.back;
    bool is_target_found = false;
    bool is_busy = false;
    uint8_t depth = 0;
    instruction_t other;
    for (uint16_t at = 0; at < size; at += other.size) {
        script_read(code, size, at, &other);
        bool is_in_body = at >= target && at < loop->at;
        is_target_found |= at == target;
        is_busy |= is_in_body && takes_time(&other);
        if (other.opcode != OP_LOOP) {
            continue;
        }
        if (is_in_body && other.loop.back > at - target) {
            return SCRIPT_BAD_TARGET;
        }
        depth += at >= loop->at && other.loop.back >= at - loop->at;
    }
    if (!is_target_found) {
        return SCRIPT_BAD_TARGET;
    }
    if (depth > SCRIPT_MAX_DEPTH) {
        return SCRIPT_TOO_DEEP;
    }
    return is_busy ? SCRIPT_GOOD : SCRIPT_IDLE_LOOP;
}

script_fault_t script_check(const uint8_t *code, uint16_t size, uint16_t *at)
{
    *at = 0;
    if (size == 0 || size > SCRIPT_MAX_SIZE) {
        return SCRIPT_BAD_SIZE;
    }
    instruction_t instruction;
    for (; *at < size; *at += instruction.size) {
        script_fault_t fault = script_read(code, size, *at, &instruction);
        if (fault) {
            return fault;
        }
    }
    for (*at = 0; *at < size; *at += instruction.size) {
        script_read(code, size, *at, &instruction);
        script_fault_t fault =
            instruction.opcode == OP_LOOP ? check_loop(code, size, &instruction) : SCRIPT_GOOD;
        if (fault) {
            return fault;
        }
    }
    return SCRIPT_GOOD;
}

// A loop is on the stack from the end of its first pass to the end of its last.
static bool repeats(script_walk_t *walk, const instruction_t *loop)
{
    if (loop->loop.count == LOOP_ENDLESS || loop->loop.count == LOOP_USED_UP) {
        return loop->loop.count == LOOP_ENDLESS;
    }
    if (walk->depth == 0 || walk->loops[walk->depth - 1].at != loop->at) {
        walk->loops[walk->depth].at = loop->at;
        walk->loops[walk->depth++].passes_left = loop->loop.count;
    }
    if (--walk->loops[walk->depth - 1].passes_left) {
        return true;
    }
    walk->depth--;
    return false;
}

instruction_t script_next(script_walk_t *walk)
{
    instruction_t instruction = {.opcode = OP_END, .at = walk->at};
    if (walk->at < walk->size) {
        script_read(walk->code, walk->size, walk->at, &instruction);
    }
    if (instruction.opcode == OP_LOOP && repeats(walk, &instruction)) {
        walk->at -= instruction.loop.back;
    } else if (instruction.opcode != OP_END) {
        walk->at += instruction.size;
    }
    return instruction;
}
