// What to build, and for which board.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define MAX_GIVEN_LIBRARY_FOLDERS 16

typedef struct {
    const char *path; // of a source or a platformio.ini, as project_find() gives it
    const char *chip;
    uint32_t clock_hz;
    const char *fqbn; // Arduino's name for the board; NULL for the project's own, or the usual one
    const char *libraries[MAX_GIVEN_LIBRARY_FOLDERS]; // they come before all others
    size_t library_count;
} sketch_t;
