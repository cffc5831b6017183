// Loops that poll: a flag in RAM, a register, or whatever functions such as millis() and
// Serial.available() look at. If some instructions leave registers and memory as they found them,
// and read only what is steady, they will repeat until an event changes something.
#pragma once

#include "sim/mcu/core/core.h"

typedef struct {
    core_t *core;
    void *context;
    // Until which cycle a register with a read hook gives the same value, and is left the same by
    // further reads, if no event comes. Zero if that is not known.
    cycle_t (*steady_until)(void *context, unsigned address);
} polled_chip_t;

// Executes instructions, perhaps none, in search of such a loop. Returns whether it found one.
bool polling_run(const polled_chip_t *chip, cycle_t until, bool is_interrupt_pending);
