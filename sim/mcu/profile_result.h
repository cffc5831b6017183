// A finished profile: the cost of each function and of each sleep mode.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t cycles;
    int64_t time_ns;
    double charge_mc;
} cost_t;

typedef enum {
    ROW_FUNCTION,
    ROW_INTERRUPT, // a function that a vector leads to
    ROW_SLEEP,     // or any other time for which the processor stands still
} row_kind_t;

// The share of a row's `self` that went to a function inlined into it.
typedef struct inlined_row {
    struct inlined_row *next;
    const char *name;
    cost_t self;
} inlined_row_t;

typedef struct {
    const char *name;
    row_kind_t kind;
    uint32_t address; // in bytes; not of sleep
    uint64_t calls;
    cost_t self;
    cost_t inclusive;       // with what it calls, but without interrupts and sleep
    inlined_row_t *inlined; // the most cycles first
} profile_row_t;

typedef struct {
    profile_row_t *rows; // in no order
    size_t row_count;
    cost_t total;       // of every row's `self`
    bool has_inclusive; // not if the firmware switches between stacks
} mcu_profile_t;
