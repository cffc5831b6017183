// How hard the firmware works the processor, and how much memory it takes, as the signals cpu.*.
#pragma once

#include "sim/run/node.h"

#define METER_WINDOW_NS (NS_PER_S / 10)

void cpu_meter_attach(node_t *node);
