// Looks inside a running chip, for meters and debuggers. Looking has no effect on the firmware.
#pragma once

#include "sim/mcu/mcu.h"

typedef struct {
    uint64_t cycles;
    uint64_t slept_cycles;
    int64_t time_ns;
} mcu_activity_t;

mcu_activity_t mcu_activity(mcu_t *mcu);

// What the chip has drawn from its supply by this time, to which it has just run.
double mcu_charge_mc(mcu_t *mcu, int64_t time_ns);

// The most that it drew since this was last asked.
double mcu_take_peak_ma(mcu_t *mcu);

// The most bytes that were on the stack since this was last asked.
unsigned mcu_take_stack_depth(mcu_t *mcu);

// The bytes from the top of RAM down to the variables or the heap.
int mcu_stack_room(mcu_t *mcu);

uint32_t mcu_program_size(mcu_t *mcu);

typedef struct {
    uint8_t general[32];
    uint8_t status;
    uint16_t stack_pointer;
    uint32_t pc; // in bytes
} mcu_registers_t;

mcu_registers_t mcu_registers(mcu_t *mcu);
uint32_t mcu_pc(mcu_t *mcu);

// Refuses a `pc` outside the program.
bool mcu_set_registers(mcu_t *mcu, const mcu_registers_t *registers);

// These return false outside the memory. An I/O register reads as the firmware last saw or set it,
// since a real read could clear a flag.
bool mcu_read_flash(mcu_t *mcu, uint32_t address, uint8_t *byte);
bool mcu_read_data(mcu_t *mcu, uint32_t address, uint8_t *byte);
bool mcu_write_data(mcu_t *mcu, uint32_t address, uint8_t byte);

// An empty tracer stops the tracing.
void mcu_trace(mcu_t *mcu, mcu_tracer_t tracer);
