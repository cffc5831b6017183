// The logger's result memory, as far as an image or a capture of its serial port shows it.
#pragma once

#include "firmware/nirs-logger/format/ledger.h"
#include "sim/base/file.h"
#include "sim/base/warnings.h"

typedef struct {
    const char *name;           // for messages
    uint8_t bytes[MEMORY_SIZE]; // ERASED where unknown
    bool is_known[MEMORY_SIZE];
    bool has_contradiction; // between lines of a capture
} memory_t;

// Takes one image, the images of the four chips in order, or captures in order. An image is
// raw or Intel HEX.
memory_t *memory_read(arena_t *arena, const char *const *paths, size_t count, warnings_t *warnings,
                      problem_t *problem);

// `image` has MEMORY_SIZE bytes.
memory_t *memory_of_image(arena_t *arena, const char *name, const uint8_t *image);

memory_t *memory_unknown(arena_t *arena, const char *name);

// Adds the good lines of a capture, and gives their number. Changes the capture in place.
size_t memory_add_capture(memory_t *memory, const char *path, file_contents_t text,
                          warnings_t *warnings);
