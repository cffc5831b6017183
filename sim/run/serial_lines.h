// Cuts the bytes of one serial line into the lines of a text signal.
#pragma once

#include "sim/run/rig.h"

// A longer line is passed on in pieces.
#define MAX_LINE_LENGTH 4095

typedef struct {
    signal_id_t signal;
    timeline_t *timeline; // only with a pause
    int64_t pause_ns;     // a pause of this length ends a line too; 0 if none does
    bool has_ended_a_line;
    int64_t latest_ns;
    size_t length;
    char line[MAX_LINE_LENGTH + 1];
} serial_lines_t;

// A carriage return or a line feed ends a line. Empty lines are dropped.
void serial_lines_add(serial_lines_t *lines, timeline_t *timeline, uint8_t byte, int64_t time_ns);

// For firmware that sends no line ends: from now on a pause ends a line too, as does a separator
// once the line is long. Of two such pauses, the shorter holds.
void serial_lines_end_at_pauses(serial_lines_t *lines, rig_t *rig, int64_t pause_ns);

// Passes on what is left at the end of the run, such as a prompt, but not a line that was still
// being sent.
void serial_lines_finish(serial_lines_t *lines, timeline_t *timeline, int64_t time_ns);
