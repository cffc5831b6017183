// What a tuning found: for a person to read, and as a file that scenarios can extend.
#pragma once

#include <stdio.h>

#include "sim/tune/tuning.h"

void tuning_print(FILE *stream, const tuning_t *tuning);

// No parameter's path may lead through a list.
void tuning_write_settings(FILE *stream, const tuning_t *tuning);
