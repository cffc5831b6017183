// Tells a script's author what it will do: its bytes, its records, and how long the memory lasts.
#pragma once

#include "sim/base/warnings.h"
#include "tools/nirs-host/program.h"

void listing_write(const program_t *program, FILE *stream);

// The last lines of the listing.
void listing_write_summary(const program_t *program, FILE *stream);

// Of what is legal, but hardly meant.
void listing_warn(const program_t *program, warnings_t *warnings);
