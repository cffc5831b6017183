// Finds where a firmware reports the vital signs, by changing the truth and seeing what follows it.
#pragma once

#include "sim/discover/readings/readings_result.h"
#include "sim/document/document.h"

// Runs the bench, which has its sensor, once: for a minute, or up to four if it is slow. `checks`
// is the "expect" of a user's scenario, or NULL. What they and the bench's probes name wins ties.
// False only for bad input.
bool readings_find(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                   const json_t *checks, readings_t *readings, problem_t *problem);

// Fills the reports, and returns the bench with their probes.
const json_t *readings_adopt(arena_t *arena, const readings_t *readings, const json_t *bench,
                             report_t reports[VITAL_COUNT]);
