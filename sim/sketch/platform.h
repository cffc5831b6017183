// How to compile for a board: the flags that an Arduino core's boards.txt and platform.txt give, or
// plain ones for avr-libc alone. Of a core's recipes only the flags are taken, and no hook is run.
#pragma once

#include "sim/sketch/installed.h"
#include "sim/sketch/source.h"

#define ATTINY85_FQBN "arduino:avr:gemma"

typedef struct {
    const char *fqbn; // NULL without Arduino
    const char *chip;
    uint32_t usual_clock_hz;
    uint32_t flash_bytes, ram_bytes; // that a sketch may take; 0 if not stated

    const char *compiler;
    list_t flags[LANGUAGE_COUNT];
    list_t link_flags;
    const char *folder, *variant; // of sources; may be NULL
    list_t libraries;             // the folders of those that come with it, its own first
} platform_t;

// A menu that the name leaves out has its first value. A clock of 0 stands for the usual one.
bool platform_open(watch_t *watch, const char *fqbn, uint32_t clock_hz, platform_t *core,
                   problem_t *problem);

platform_t platform_without_arduino(arena_t *arena, const char *chip, uint32_t clock_hz);

// NULL if no board of Arduino's own core has this chip.
const char *platform_usual_fqbn(const char *chip);

// A board with this chip from another core that is installed, or NULL.
const char *platform_installed_fqbn(watch_t *watch, const char *chip, uint32_t clock_hz);

// The board of Arduino's own core that PlatformIO calls `id`, or NULL.
const char *platform_fqbn_of_platformio(watch_t *watch, const char *id);
