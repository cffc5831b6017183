// The loops of _delay_ms(), _delay_us(), _delay_loop_N() and delayMicroseconds(): a register or
// several are counted down to zero, and nothing else happens.
#pragma once

#include "sim/mcu/core/core.h"

// If the processor is in such a loop, takes it towards `until`. Returns whether it was.
bool countdown_run(core_t *core, cycle_t until);
