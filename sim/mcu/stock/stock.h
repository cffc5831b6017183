// Connects simavr's own peripherals to the host, for the chips that mega/ does not describe.
// Their timing is simavr's, faults included: a conversion samples as it starts, in whole
// millivolts, and a serial byte counts as sent when it is written.
#pragma once

#include "sim/mcu/core/core.h"
#include "sim/mcu/core/pinout.h"
#include "sim/mcu/core/scheduler.h"

typedef struct stock stock_t;

// Also adds the chip's pins to the pinout.
stock_t *stock_create(arena_t *arena, core_t *core, pinout_t *pinout);

// For the timers of devices. The peripherals keep theirs in simavr.
scheduler_t *stock_scheduler(stock_t *stock);

void stock_run_until(stock_t *stock, cycle_t end);
void stock_reset(stock_t *stock, mcu_reset_t kind);
bool stock_is_receiving(const stock_t *stock, int port);
size_t stock_send_serial(stock_t *stock, int port, const uint8_t *bytes, size_t count,
                         uint32_t baud);
mcu_memory_t stock_eeprom(const stock_t *stock);
