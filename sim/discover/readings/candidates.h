// Chooses, among all that a firmware put out, what reports each vital sign.
#pragma once

#include "sim/discover/readings/readings_result.h"
#include "sim/discover/readings/transcript.h"

// Fills all of `readings` but the signals' names where they have a probe, and what it says of the
// run. Returns whether a longer run would tell more.
bool candidates_choose(arena_t *arena, const transcript_t *transcript, readings_t *readings);
