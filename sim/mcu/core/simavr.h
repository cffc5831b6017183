// Makes libsimavr safe to embed: silent, leak-free, and with memory behind every address.
#pragma once

#include <sim_avr.h>
#include <sim_core.h>

#include "sim/base/arena.h"

// Told of what simavr would only log. Both come in the middle of the offending instruction.
typedef struct {
    void *context;
    void (*bad_opcode)(void *context);
    void (*bad_access)(void *context, uint16_t address, bool writing);
} simavr_listener_t;

// NULL past the last.
const char *simavr_chip_name(size_t index);

// The same for all names of one core, such as atmega328 and atmega328p. NULL if there is none.
const avr_kind_t *simavr_find_kind(const char *chip);

// Resets the processor and its I/O registers. Time goes on, and so does RAM while there is power.
void simavr_reset(avr_t *avr, bool power_was_lost);

// A core with erased flash. It lives as long as the arena, and the listener must too.
avr_t *simavr_create(arena_t *arena, const avr_kind_t *kind, bool with_peripherals,
                     simavr_listener_t *listener);
