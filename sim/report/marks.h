// Turns a check's verdict into marks on a plot.
#pragma once

#include "sim/checks/check.h"
#include "sim/plot/plot.h"

// Sets the window and the failure, which costs nothing.
void marks_place(marks_t *marks, const check_t *check, const verdict_t *verdict);

// Also finds the events that a `matches` check missed, and those too many. The check itself keeps
// only the first of each, so the rest are found again in the history.
void marks_find(marks_t *marks, const history_t *history, const check_t *check,
                const verdict_t *verdict);
