// Writes regular expressions for the numbers and the recurring words in a firmware's text. It
// offers several for each, since only the truth can tell which of them holds a reading.
#pragma once

#include "sim/discover/readings/labels.h"
#include "sim/discover/readings/series.h"

typedef struct phrase {
    const char *regex;   // with a group around the number, unless it is an event
    const char *heading; // what the line before must match, or NULL
    const char *where;   // such as: the number after "BPM:"
    label_t label;
    bool is_event;
    bool comes_with_numbers; // an event's line has some
    double merit;            // a little above or below 0: how likely it is to hold in other states
    struct phrase *next;
} phrase_t;

// Each line of a screen is a whole picture.
const phrase_t *phrases_find(arena_t *arena, const labels_t *labels, const series_t *lines,
                             bool is_screen);
