// Compiles a project as the Arduino IDE or PlatformIO would, and keeps the result.
#pragma once

#include "sim/base/arena.h"
#include "sim/base/warnings.h"
#include "sim/sketch/request.h"

// Returns the path of the ELF, which is in the user's cache. If the sketch does not compile, the
// problem holds the compiler's messages.
const char *sketch_build(arena_t *arena, const sketch_t *given, warnings_t *warnings,
                         problem_t *problem);

// Remembers builds, and failed ones, so that many runs need not each look at every source file.
typedef struct sketch_memo sketch_memo_t;
sketch_memo_t *sketch_memo_create(arena_t *arena);
const char *sketch_build_once(sketch_memo_t *memo, const sketch_t *given, warnings_t *warnings,
                              problem_t *problem);
