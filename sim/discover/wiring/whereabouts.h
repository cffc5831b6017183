// Where in its own source a firmware spends its time, from looks at its stack.
#pragma once

#include "sim/discover/wiring/observation.h"

#define MAX_LOOKS 41
#define MAX_CALLERS 12

typedef struct {
    uint32_t addresses[MAX_LOOKS][MAX_CALLERS]; // the instruction, and then the calls; ends with 0
    size_t count;
    size_t halted_count; // at a jump to itself
} whereabouts_t;

// While the run is paused.
void whereabouts_look(whereabouts_t *whereabouts, const observation_t *seen);

typedef struct {
    const char *words; // such as: setup() at pulse.ino:12; NULL if the image has no symbols
    double share;      // of the looks that found it on that line
    bool is_users;     // and no library's
    bool is_in_setup;  // at every look
    bool has_returned; // from main()
} haunt_t;

// The commonest place in the user's own files, or failing that in any.
haunt_t whereabouts_haunt(arena_t *arena, const whereabouts_t *whereabouts, const image_t *image);
