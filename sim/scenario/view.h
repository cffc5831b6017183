// The "view" of a scenario: the lanes of the viewer and of the HTML report.
#pragma once

#include "sim/plot/history.h"
#include "sim/plot/layout.h"
#include "sim/scenario/scenario.h"

extern const field_t view_fields[];

// Fills `scenario->layout`. Without "lanes", it shows what declarations ask for, the pins that the
// board drives, each checked signal beside its truth, the other probes, and the values that the
// scenario varies.
bool view_read(scenario_t *scenario, const json_t *view);

// Gives the signal of a check a lane, beside its truth, if it has none. Returns that lane.
size_t view_show_check(layout_t *layout, const check_t *check);

// To an automatic layout, adds the pins that the firmware has begun to pulse, unless a probe or a
// display shows them.
void view_add_busy_pins(layout_t *layout, const scenario_t *scenario, const history_t *history);
