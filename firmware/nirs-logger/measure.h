// The instructions that sample. Each powers the analog side, lets it settle, and turns it off
// again.
#pragma once

#include "firmware/nirs-logger/format/ledger.h"
#include "firmware/nirs-logger/format/script.h"

typedef struct {
    uint16_t chopping_hz;
    uint8_t sampling_hz;
    uint8_t port;
} measure_setup_t;

// LED1 to LED6, or TEMP.
run_state_t measure_means(const instruction_t *instruction, measure_setup_t setup);

run_state_t measure_pulse(const instruction_t *instruction, measure_setup_t setup);
