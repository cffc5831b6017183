#include "sim/mcu/shortcuts/countdown.h"

#include "sim/image/opcode.h"

#define MAX_COUNTER_BYTES 4
#define TAKEN_BRANCH_CYCLES 2

typedef struct {
    uint32_t first_pc, branch_pc;
    unsigned registers[MAX_COUNTER_BYTES]; // the lowest byte first
    unsigned size;
} countdown_t;

static bool starts_count(uint16_t opcode)
{
    return (opcode & 0xFE0F) == 0x940A || // dec
           (opcode & 0xFF0F) == 0x5001 || // subi 1
           (opcode & 0xFFCF) == 0x9701;   // sbiw 1
}

static bool carries_count(uint16_t opcode)
{
    return (opcode & 0xFF0F) == 0x4000; // sbci 0
}

static bool add_register(countdown_t *loop, unsigned number)
{
    for (unsigned i = 0; i < loop->size; i++) {
        if (loop->registers[i] == number) {
            return false;
        }
    }
    loop->registers[loop->size++] = number;
    return true;
}

static bool read_counter(const uint8_t *flash, countdown_t *loop)
{
    uint16_t first = opcode_at(flash, loop->first_pc);
    if ((first & 0xF000) == 0x9000) { // dec and sbiw stand alone
        bool is_word = (first & 0xFF00) == 0x9700;
        unsigned number = is_word ? 24 + (first >> 3 & 6) : first >> 4 & 31;
        return loop->branch_pc == loop->first_pc + 2 && add_register(loop, number) &&
               (!is_word || add_register(loop, number + 1));
    }
    for (uint32_t pc = loop->first_pc; pc < loop->branch_pc; pc += 2) {
        if (loop->size == MAX_COUNTER_BYTES ||
            !add_register(loop, 16 + (opcode_at(flash, pc) >> 4 & 15))) {
            return false;
        }
    }
    return true;
}

static bool is_brne(uint16_t opcode)
{
    return (opcode & 0xFC07) == 0xF401;
}

static bool find_loop(const uint8_t *flash, uint32_t pc, countdown_t *loop)
{
    uint16_t opcode = opcode_at(flash, pc);
    if (!starts_count(opcode) && !carries_count(opcode) && !is_brne(opcode)) {
        return false;
    }
    *loop = (countdown_t){pc, .branch_pc = starts_count(opcode) ? pc + 2 : pc};
    while (carries_count(opcode_at(flash, loop->branch_pc))) {
        loop->branch_pc += 2;
    }
    while (loop->first_pc >= 2 &&
           (loop->first_pc == loop->branch_pc || carries_count(opcode_at(flash, loop->first_pc)))) {
        loop->first_pc -= 2;
    }
    uint16_t branch = opcode_at(flash, loop->branch_pc);
    uint32_t words_back = 128U - (branch >> 3 & 127U);
    return is_brne(branch) && words_back <= MAX_COUNTER_BYTES + 1 &&
           loop->branch_pc + 2 - 2 * words_back == loop->first_pc &&
           starts_count(opcode_at(flash, loop->first_pc)) && read_counter(flash, loop);
}

bool countdown_run(core_t *core, cycle_t until)
{
    avr_t *avr = core->avr;
    countdown_t loop;
    if (!find_loop(avr->flash, avr->pc, &loop)) {
        return false;
    }
    do {
        core_step(core);
    } while (avr->pc > loop.first_pc && avr->pc <= loop.branch_pc);
    if (avr->pc != loop.first_pc) {
        return true;
    }

    uint64_t count = 0;
    for (unsigned i = loop.size; i-- > 0;) {
        count = count << 8 | avr->data[loop.registers[i]];
    }
    // The last iteration, and the last before `until`, are left to simavr, so that it sets the
    // flags.
    cycle_t iteration_cycles = loop.size + TAKEN_BRANCH_CYCLES;
    uint64_t iterations = (until - avr->cycle) / iteration_cycles - 1;
    uint64_t iterations_before_last = (count - 1) & ((UINT64_C(1) << 8 * loop.size) - 1);
    iterations = iterations < iterations_before_last ? iterations : iterations_before_last;
    for (unsigned i = 0; i < loop.size; i++) {
        avr->data[loop.registers[i]] = (uint8_t)((count - iterations) >> 8 * i);
    }
    avr->cycle += iterations * iteration_cycles;
    core_run(core,
             until < avr->cycle + 2 * iteration_cycles ? until : avr->cycle + 2 * iteration_cycles);
    return true;
}
