// Which functions the compiler inlined where, from DWARF. Without it, main() would be blamed for
// every crash of an Arduino build, which inlines setup(), loop() and most that they call.
#pragma once

#include "sim/image/image.h"

// The innermost function that the compiler inlined at this address, if DWARF tells of one.
bool image_inlined_at(const image_t *image, uint32_t address, char *name, size_t size);

// Tells of each stretch of inlined code, from `start` to before `end`, the outer before the inner.
// The name lasts only for the call.
typedef void (*inlined_visitor_t)(void *context, const char *name, uint64_t start, uint64_t end);
void image_visit_inlined(const image_t *image, inlined_visitor_t visit, void *context);

// A place in the source. `file` is empty and `line` is 0 if DWARF does not tell.
typedef struct {
    char function[80], file[400];
    int line;
} source_place_t;

// Where the code at this address was written, and then each call through which it was inlined.
// Returns how many places there are: none outside a function.
size_t image_places_at(const image_t *image, uint32_t address, source_place_t *places,
                       size_t max_count);
