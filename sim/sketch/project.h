// Finds the firmware in a project, however it is kept, and the board that its files ask for.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

typedef enum {
    PROJECT_IMAGE,      // an .elf or .hex, which needs no build
    PROJECT_SKETCH,     // an .ino or .pde, or a sketch saved as text
    PROJECT_PROGRAM,    // the C or C++ file that has main(), or setup() and loop()
    PROJECT_PLATFORMIO, // a platformio.ini
} project_kind_t;

typedef struct {
    project_kind_t kind;
    const char *name; // for titles and file names
    const char *path; // the absolute path of a file: what to put in a scenario's `firmware`

    // What its own files ask for; NULL or 0 where they do not say. An image is not looked into.
    const char *chip;
    uint32_t clock_hz;
    const char *board; // the nearest built-in board, whose clock may differ; NULL if none is near
    const char *asked_in; // the file that says so
} project_t;

// `path` is a file or a folder. A file that is no source is taken for an image. Fails if a folder
// has no firmware, or several and no clear one, or if a platformio.ini is not for an AVR.
bool project_find(arena_t *arena, const char *path, project_t *project, problem_t *problem);

// Only the file that `path` stands for, which is quicker.
const char *project_locate(arena_t *arena, const char *path, problem_t *problem);

// By its name, or by its text where that says nothing.
project_kind_t project_kind_of(const char *file);

// From the message of a load that failed, the built-in board on which the build may succeed:
// "mega" or "attiny85". NULL if another chip would not help.
const char *project_board_to_try(const problem_t *failure);
