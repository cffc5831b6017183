// Follows a script as the logger runs it: its settings, its pointer, and about how long it takes.
#pragma once

#include "firmware/nirs-logger/format/script.h"

// No walk goes on for longer. A script of one-second steps takes 115 days over as many.
#define MAX_STEPS 10000000

typedef struct {
    uint16_t sampling_hz;
    uint16_t port;
    uint32_t pointer;
    double elapsed_s; // WAITKEY counts as nothing
} pace_t;

pace_t pace_start(uint32_t pointer);
void pace_advance(pace_t *pace, const instruction_t *instruction);

// The elapsed time in the middle of one mean of the instruction that comes next.
double pace_mean_s(const pace_t *pace, const instruction_t *instruction, uint32_t index);
