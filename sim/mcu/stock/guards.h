// Keeps firmware from making simavr's own peripherals print, abort or leak. The price:
// USB is cut off, and a low-level external interrupt fires once, like an edge.
#pragma once

#include "sim/mcu/core/core.h"

void stock_guards_install(core_t *core);

// To be called after every reset.
void stock_guards_renew(avr_t *avr);
