// Compiles Arduino sketches with arduino-builder, as the IDE would, and keeps the results.
#pragma once

#include "sim/sketch/builder.h"

// NULL if no Arduino board in Debian's core has this chip.
const char *sketch_fqbn_for_chip(const char *chip);

// Returns the path of the ELF, which is in the user's cache. If the sketch does not compile, the
// problem holds the compiler's messages.
const char *sketch_build(arena_t *arena, const sketch_t *given, problem_t *problem);

// Remembers builds, and failed ones, so that many runs need not each look at every source file.
typedef struct sketch_memo sketch_memo_t;
sketch_memo_t *sketch_memo_create(arena_t *arena);
const char *sketch_build_once(sketch_memo_t *memo, const sketch_t *given, problem_t *problem);
