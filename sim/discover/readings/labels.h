// What the words beside a number, or the name of a variable, say that it is.
#pragma once

#include "sim/bench/device.h"

typedef struct {
    vital_t vital;   // VITAL_COUNT if it names none
    bool is_certain; // "pulse" labels raw samples too, and "%" labels humidity
    bool is_average;
    bool is_other;      // something that only goes with a reading, such as a limit or an interval
    bool is_validity;   // a flag that says whether to trust a reading
    bool mentions_beat; // as a line that announces one would
    size_t start;       // of the word that names it, in the label
} label_t;

typedef struct labels labels_t;

labels_t *labels_create(arena_t *arena);

// `label` stands before the number and `unit` after it. Either may be "".
label_t labels_read(const labels_t *labels, const char *label, const char *unit);
