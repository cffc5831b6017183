// Makes a knob of what the user typed, with what the scenario and its firmware know about it.
#pragma once

#include "sim/tune/knob.h"

// `text` is PATH, PATH=FROM:TO or PATH=FROM:TO:STEP. The scenario must accept both ends.
bool knob_read(arena_t *arena, const char *text, scenario_request_t request, knob_t *knob,
               problem_t *problem);

// Whether the scenario can be loaded with the knob at this value.
bool knob_fits(const knob_t *knob, double value, scenario_request_t request, problem_t *problem);

// The number that the scenario gives, or else the firmware's declared default, or else NaN.
double knob_present_value(const knob_t *knob, const scenario_t *scenario);

// Whether the path leads through a list.
bool knob_is_in_a_list(const knob_t *knob, const scenario_t *scenario);
