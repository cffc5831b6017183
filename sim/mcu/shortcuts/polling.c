#include "sim/mcu/shortcuts/polling.h"

#include <assert.h>
#include <string.h>

#include "sim/image/opcode.h"

#define REGISTER_COUNT 32
#define MAX_WRITES 96
// The search starts afresh after this many instructions, then after four times as many, and so on.
#define FIRST_SEARCH_LENGTH 8
#define LAST_SEARCH_LENGTH 512

// The state at the start of a possible iteration. Of RAM, only the bytes since overwritten are
// kept.
typedef struct {
    cycle_t cycle;
    uint32_t pc;
    uint16_t stack_pointer;
    uint8_t registers[REGISTER_COUNT];
    uint8_t flags[8];
    struct {
        uint16_t address;
        uint8_t old;
    } writes[MAX_WRITES];
    size_t write_count;
} start_t;

typedef struct {
    const polled_chip_t *chip;
    avr_t *avr;
    cycle_t until; // all that has been read is steady before this
    start_t start;
} search_t;

static void start_turn(search_t *search)
{
    const avr_t *avr = search->avr;
    start_t *start = &search->start;
    start->cycle = avr->cycle;
    start->pc = avr->pc;
    start->stack_pointer = core_stack_pointer(search->chip->core);
    memcpy(start->registers, avr->data, sizeof start->registers);
    memcpy(start->flags, avr->sreg, sizeof start->flags);
    start->write_count = 0;
}

static bool is_turn_complete(const search_t *search)
{
    const avr_t *avr = search->avr;
    const start_t *start = &search->start;
    bool is_same = avr->pc == start->pc &&
                   core_stack_pointer(search->chip->core) == start->stack_pointer &&
                   memcmp(avr->data, start->registers, sizeof start->registers) == 0 &&
                   memcmp(avr->sreg, start->flags, sizeof start->flags) == 0;
    for (size_t i = 0; is_same && i < start->write_count; i++) {
        is_same = avr->data[start->writes[i].address] == start->writes[i].old;
    }
    return is_same;
}

static bool is_io(unsigned address)
{
    return address >= REGISTER_COUNT && address < AVR_IO_TO_DATA(MAX_IOs);
}

static bool admit_read(search_t *search, unsigned address)
{
    if (is_io(address) && search->avr->io[AVR_DATA_TO_IO(address)].r.c) {
        cycle_t steady = search->chip->steady_until(search->chip->context, address);
        search->until = steady < search->until ? steady : search->until;
    }
    return search->avr->cycle < search->until;
}

static bool admit_write(search_t *search, unsigned address)
{
    start_t *start = &search->start;
    if (address < REGISTER_COUNT || (address >= R_SPL && address <= R_SREG)) {
        return true; // these are compared anyway
    }
    if (is_io(address) && search->avr->io[AVR_DATA_TO_IO(address)].w.c) {
        return false;
    }
    for (size_t i = 0; i < start->write_count; i++) {
        if (start->writes[i].address == address) {
            return true;
        }
    }
    if (start->write_count == MAX_WRITES) {
        return false;
    }
    start->writes[start->write_count].address = (uint16_t)address;
    start->writes[start->write_count++].old = search->avr->data[address];
    return true;
}

static bool admit_push(search_t *search, unsigned count)
{
    uint16_t address = core_stack_pointer(search->chip->core);
    bool is_admitted = true;
    for (; is_admitted && count > 0; count--) {
        is_admitted = admit_write(search, address--);
    }
    return is_admitted;
}

static uint16_t pointer_at(const avr_t *avr, unsigned low_register)
{
    return (uint16_t)(avr->data[low_register] | avr->data[low_register + 1] << 8);
}

static bool admit_load_or_store(search_t *search, uint16_t opcode, uint16_t address)
{
    return (opcode & 0x0200 ? admit_write : admit_read)(search, address);
}

// Those that move their pointer walk through memory, which no poll does.
static bool admit_indirect(search_t *search, uint16_t opcode)
{
    const avr_t *avr = search->avr;
    bool stores = opcode & 0x0200;
    switch (opcode & 0xF) {
    case 0x0: // lds, sts
        return admit_load_or_store(search, opcode, opcode_at(avr->flash, avr->pc + 2));
    case 0xC: // through X
        return admit_load_or_store(search, opcode, pointer_at(avr, R_XL));
    case 0xF: // push, pop
        return stores ? admit_push(search, 1)
                      : admit_read(search, (uint16_t)(core_stack_pointer(search->chip->core) + 1));
    default:
        return !stores && (opcode & 0xC) == 0x4; // lpm, elpm
    }
}

// Whether the next instruction can be part of an iteration. Notes what it will read and write.
static bool admit(search_t *search)
{
    const avr_t *avr = search->avr;
    uint16_t opcode = opcode_at(avr->flash, avr->pc);
    if ((opcode & 0x8000) == 0) { // arithmetic, the commonest
        return true;
    }
    if (opcode_is_ldd_or_std(opcode)) {
        uint16_t base = pointer_at(avr, opcode & 8 ? R_YL : R_ZL);
        return admit_load_or_store(search, opcode, (uint16_t)(base + opcode_displacement(opcode)));
    }
    if ((opcode & 0xFC00) == 0x9000) {
        return admit_indirect(search, opcode);
    }
    if (opcode_is_in_or_out(opcode)) {
        unsigned address = AVR_IO_TO_DATA((opcode & 0xFU) | (opcode >> 5 & 0x30U));
        return (opcode & 0x0800 ? admit_write : admit_read)(search, address);
    }
    if (opcode_is_sbis_or_sbic(opcode) || opcode_is_sbi_or_cbi(opcode)) {
        unsigned address = AVR_IO_TO_DATA(opcode >> 3 & 0x1FU);
        return admit_read(search, address) &&
               (opcode_is_sbis_or_sbic(opcode) || admit_write(search, address));
    }
    if (opcode_is_call(opcode) || opcode_is_indirect_call(opcode)) {
        return admit_push(search, avr->address_size);
    }
    return opcode == OPCODE_RETURN || (opcode & 0xFF0F) != 0x9508; // not reti, sleep, wdr or spm
}

bool polling_run(const polled_chip_t *chip, cycle_t until, bool is_interrupt_pending)
{
    core_t *core = chip->core;
    avr_t *avr = core->avr;
    search_t search;
    search.chip = chip;
    search.avr = avr;
    search.until = until;
    for (int length = FIRST_SEARCH_LENGTH; length <= LAST_SEARCH_LENGTH; length *= 4) {
        start_turn(&search);
        for (int i = 0; i < length; i++) {
            if (!admit(&search)) {
                return false;
            }
            avr->interrupt_state = 0; // simavr sets this after SEI, but no interrupt is pending
            core_step(core);
            if (avr->cycle >= search.until || avr->state != cpu_Running || !core_may_batch(core) ||
                (is_interrupt_pending && avr->sreg[S_I])) {
                return false;
            }
            if (is_turn_complete(&search)) {
                cycle_t iteration_cycles = avr->cycle - search.start.cycle;
                assert(iteration_cycles > 0);
                avr->cycle += (search.until - avr->cycle) / iteration_cycles * iteration_cycles;
                return true;
            }
        }
    }
    return false;
}
