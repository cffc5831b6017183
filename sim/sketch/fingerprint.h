// A hash of everything that goes into a build or a sweep, to tell whether what was kept still
// holds.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "sim/base/problem.h"

// Zero-initialise before use.
typedef struct {
    uint64_t hash;
} fingerprint_t;

void fingerprint_add_text(fingerprint_t *fingerprint, const char *text);
void fingerprint_add_number(fingerprint_t *fingerprint, uint64_t number);
void fingerprint_add_bytes(fingerprint_t *fingerprint, const uint8_t *bytes, size_t size);
bool fingerprint_add_contents(fingerprint_t *fingerprint, const char *path, problem_t *problem);

// By its extension. What a run writes beside a sketch must not make it build again.
bool fingerprint_is_source(const char *name);

// Adds the name, size and times of a file, or of each source file under a folder, down to `depth`
// levels. What does not exist adds nothing.
void fingerprint_add_files(fingerprint_t *fingerprint, const char *path, int depth);
