// Takes a trial's figures from its cases, and puts them into words.
#pragma once

#include "sim/grade/evidence.h"

// Sets the result's figures and its answer. There is one piece of evidence for each case.
void figures_take(arena_t *arena, const trial_plan_t *plan, const evidence_t *evidence,
                  trial_result_t *result);
