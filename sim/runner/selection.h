// Which signals go into a log, a table or a value change dump.
#pragma once

#include "sim/report/traces.h"
#include "sim/scenario/scenario.h"

// `list` has names, or patterns with *, between commas. `asker` names it in errors.
const selection_t *selection_listed(scenario_t *scenario, const char *list, const char *asker,
                                    problem_t *problem);

// Those that are not hidden from this kind of file.
const selection_t *selection_usual(scenario_t *scenario, hiding_t from);
