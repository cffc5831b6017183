// Watches what a firmware does, and attaches what it looks for, until it asks for nothing new. The
// sensor on the body is left to the caller, unless it is a chip that the firmware calls by address.
#pragma once

#include "sim/bench/bench.h"
#include "sim/discover/wiring/wiring_result.h"

// `bench` has the firmware. A board that it has is only added to; without one, the chip is chosen
// too. Give `request` a memo of sketches. NULL only for bad input.
const wiring_t *wiring_find(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                            problem_t *problem);

// Runs the bench, and gives a few lines on what the firmware last printed, where it is stuck and
// what it is waiting for. The bench may have a subject. NULL only for bad input.
const char *wiring_explain(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                           bool *has_crashed, problem_t *problem);
