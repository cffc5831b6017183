// Runs one case of a trial, to its end, to the pilot's faint or to the alarm in an arrest,
// and notes what happened.
#pragma once

#include "tests/gloc-detector/cases.h"
#include "tests/support/trial.h"

// It holds no pointers, so it can be copied between processes.
typedef struct {
    bool has_run;
    problem_t problem; // if not
    double f1;         // NaN unless the case matches beats
    double faint_s;    // NaN without a faint
    double arrest_s;   // NaN without an arrest
    double alarm_s;    // when the alarm that is on at the end began; NaN if it is off
    bool is_false;     // it began while the heart beat and the head had over half of its pulse
    double flown_s, alarmed_s;
    unsigned alarms;
    costs_t costs;
} flight_t;

// Completes the JSON of a case.
const char *flight_scenario(const case_t *test, const char *json, const char *firmware);

void flight_run(flight_t *flight, arena_t *arena, const char *scenario_text);
