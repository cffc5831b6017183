#include "sim/mcu/inspect.h"

#include <string.h>

#include "sim/mcu/internal.h"

mcu_activity_t mcu_activity(mcu_t *mcu)
{
    const core_t *core = &mcu->core;
    cycle_t cycle = core->avr->cycle;
    return (mcu_activity_t){cycle, core->slept_cycles, core_ns_from_cycle(core, cycle)};
}

double mcu_charge_mc(mcu_t *mcu, int64_t time_ns)
{
    return drain_charge_mc(&mcu->core.supply.drain, time_ns);
}

double mcu_take_peak_ma(mcu_t *mcu)
{
    return drain_take_peak_ma(&mcu->core.supply.drain);
}

unsigned mcu_take_stack_depth(mcu_t *mcu)
{
    return stack_watch_take_depth(&mcu->core.stack);
}

int mcu_stack_room(mcu_t *mcu)
{
    const stack_watch_t *stack = &mcu->core.stack;
    return stack->top + 1 - stack_watch_floor(stack, mcu->core.avr->data);
}

uint32_t mcu_program_size(mcu_t *mcu)
{
    return mcu->core.image->flash_size;
}

static uint8_t status_of(const avr_t *avr)
{
    unsigned status = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        status |= avr->sreg[bit] ? 1U << bit : 0;
    }
    return (uint8_t)status;
}

static void set_status(avr_t *avr, uint8_t status)
{
    for (unsigned bit = 0; bit < 8; bit++) {
        avr->sreg[bit] = status >> bit & 1;
    }
}

uint32_t mcu_pc(mcu_t *mcu)
{
    const core_t *core = &mcu->core;
    return core->fault.kind == FAULT_NONE ? core->avr->pc : core->fault.pc;
}

mcu_registers_t mcu_registers(mcu_t *mcu)
{
    const avr_t *avr = mcu->core.avr;
    mcu_registers_t registers = {
        .status = status_of(avr),
        .stack_pointer = core_stack_pointer(&mcu->core),
        .pc = mcu_pc(mcu),
    };
    memcpy(registers.general, avr->data, sizeof registers.general);
    return registers;
}

bool mcu_set_registers(mcu_t *mcu, const mcu_registers_t *registers)
{
    avr_t *avr = mcu->core.avr;
    if (registers->pc >= avr->flashend || registers->pc % 2 != 0) {
        return false;
    }
    memcpy(avr->data, registers->general, sizeof registers->general);
    set_status(avr, registers->status);
    avr->data[R_SPL] = (uint8_t)registers->stack_pointer;
    avr->data[R_SPH] = (uint8_t)(registers->stack_pointer >> 8);
    avr->pc = registers->pc;
    return true;
}

bool mcu_read_flash(mcu_t *mcu, uint32_t address, uint8_t *byte)
{
    const core_t *core = &mcu->core;
    *byte = address < core->flash_size ? core->avr->flash[address] : 0;
    return address < core->flash_size;
}

bool mcu_read_data(mcu_t *mcu, uint32_t address, uint8_t *byte)
{
    const avr_t *avr = mcu->core.avr;
    if (address > avr->ramend) {
        return false;
    }
    *byte = address == R_SREG ? status_of(avr) : avr->data[address];
    return true;
}

bool mcu_write_data(mcu_t *mcu, uint32_t address, uint8_t byte)
{
    avr_t *avr = mcu->core.avr;
    if (address > avr->ramend) {
        return false;
    }
    uint32_t io = AVR_DATA_TO_IO(address);
    if (address == R_SREG) {
        set_status(avr, byte);
    } else if (io < MAX_IOs && avr->io[io].w.c && address != R_SPL) {
        avr->io[io].w.c(avr, (avr_io_addr_t)address, byte, avr->io[io].w.param);
    } else {
        avr->data[address] = byte;
    }
    return true;
}

void mcu_trace(mcu_t *mcu, mcu_tracer_t tracer)
{
    mcu->core.tracer = tracer;
}
