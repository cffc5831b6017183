// A profile, for a person to read.
#pragma once

#include "sim/probes/profile.h"

void profile_table_print(FILE *stream, const profile_t *profile);
