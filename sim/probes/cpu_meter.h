// How hard the firmware works the processor, as the signals cpu.load_pct and cpu.stack_bytes.
#pragma once

#include "sim/run/node.h"

#define METER_WINDOW_NS (NS_PER_S / 10)

void cpu_meter_attach(node_t *node);
