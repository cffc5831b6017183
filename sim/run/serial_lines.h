// Cuts the bytes of one serial line into the lines of a text signal.
#pragma once

#include "sim/timeline/timeline.h"

// A longer line is passed on in pieces.
#define MAX_LINE_LENGTH 4095

typedef struct {
    signal_id_t signal;
    bool has_ended_a_line;
    int64_t latest_ns;
    size_t length;
    char line[MAX_LINE_LENGTH + 1];
} serial_lines_t;

// A carriage return or a line feed ends a line. Empty lines are dropped.
void serial_lines_add(serial_lines_t *lines, timeline_t *timeline, uint8_t byte, int64_t time_ns);

// Passes on what is left at the end of the run, such as a prompt, but not a line that was still
// being sent.
void serial_lines_finish(serial_lines_t *lines, timeline_t *timeline, int64_t time_ns);
