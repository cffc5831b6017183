// Decides how to build a project, tries another way where its files leave doubt, and explains a
// failure.
#pragma once

#include "sim/sketch/jobs.h"
#include "sim/sketch/request.h"

// Returns the path of the ELF. The sketch's paths must be absolute.
const char *builder_run(const workshop_t *workshop, const sketch_t *sketch, list_t *warnings,
                        problem_t *problem);
