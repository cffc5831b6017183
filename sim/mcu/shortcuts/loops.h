// Jumps over the iterations of a loop that only waits: one that counts down, or one that polls.
// simavr executes the iteration before each jump, and the chip ends up in exactly the state that it
// would have reached by itself. So the choice of when to try changes only the speed.
#pragma once

#include "sim/mcu/shortcuts/polling.h"

// Trying costs time, so each failure doubles the wait before the next try in that code.
typedef struct {
    uint8_t failures;
    uint8_t visits_to_wait;
} loop_record_t;

#define LOOP_RECORD_BYTES 32 // of flash

typedef struct {
    polled_chip_t chip;
    loop_record_t *records;
} loops_t;

void loops_init(loops_t *loops, arena_t *arena, polled_chip_t chip);

// Stands in for core_run() if it can, and returns whether it did. No event may come before `until`.
bool loops_run(loops_t *loops, cycle_t until, bool is_interrupt_pending);
