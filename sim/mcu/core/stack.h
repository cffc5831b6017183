// Watches the stack pointer: how deep it goes, and whether it runs into the variables or the heap.
#pragma once

#include "sim/image/image.h"

typedef struct {
    uint16_t data_end;
    uint16_t heap_end_address; // of malloc's record of the heap's end; 0 without malloc
    uint16_t lowest;           // since the depth was last taken
    uint16_t latest;
    bool is_elsewhere; // on a stack of the firmware's own making, such as a task's
} stack_watch_t;

void stack_watch_init(stack_watch_t *watch, const image_t *image, uint16_t data_end,
                      uint16_t ram_end);

// To be called before the low byte of the stack pointer is written, which every move does.
// Returns false if the stack now overlaps data.
bool stack_watch_move(stack_watch_t *watch, const uint8_t *data, const uint8_t *flash, uint32_t pc,
                      uint8_t low_byte);

// The address after the variables and the heap.
uint16_t stack_watch_floor(const stack_watch_t *watch, const uint8_t *data);
