// What avr-libc's start-up code tells of a program. For a .hex file there is no other source.
#pragma once

#include "sim/image/image.h"

#define NO_PC UINT32_MAX

typedef struct {
    uint32_t pc;        // where it clears SREG; NO_PC if the program starts in some other way
    uint16_t stack_top; // the end of RAM on the chip that it was built for; 0 if not seen
    uint16_t data_end;  // the address after the variables that it initialises; 0 if not seen
} startup_t;

startup_t startup_read(const image_t *image);
