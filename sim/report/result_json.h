// An outcome for programs to read. It holds no wall-clock time, so equal runs give equal bytes.
#pragma once

#include "sim/probes/profile.h"
#include "sim/report/outcome.h"

// `profile` may be NULL.
void result_json_write(FILE *stream, const outcome_t *outcome, const profile_t *profile);
