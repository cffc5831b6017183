// Reads 8N1 frames from the edges of a line, by a sample in the middle of each bit. When they do
// not fit, it works out the rate that they suggest. Its owner keeps the time.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "sim/buses/serial_frame.h"

#define SERIAL_NO_BYTE (-1)
#define SERIAL_KEPT_PULSES 64

typedef struct {
    double bit_ns;

    bool is_high;
    bool has_had_frame; // since the line last floated
    int64_t edge_ns;    // the latest; NEVER_NS before the first
    int64_t start_ns;   // of the frame under way, or NEVER_NS
    unsigned bit, levels;

    int64_t error_ns;                      // of the first framing error, or NEVER_NS
    unsigned narrow_count;                 // of pulses in a row that were too narrow to be bits
    int64_t pulses_ns[SERIAL_KEPT_PULSES]; // the latest widths
    size_t pulse_count, pulses_since_error;
} serial_decoder_t;

// The line floats at first.
serial_decoder_t serial_decoder_of(double baud);

// Takes the samples up to this time, and returns the byte that they finish, or SERIAL_NO_BYTE. A
// byte without a stop bit is returned too. Call it before each change of the line.
int serial_decoder_advance(serial_decoder_t *decoder, int64_t time_ns);

void serial_decoder_set_level(serial_decoder_t *decoder, bool is_high, int64_t time_ns);

// Nothing drives the line, as after a reset. That drops the frame under way, and starts none.
void serial_decoder_float(serial_decoder_t *decoder);

// When the frame under way ends, in the middle of its stop bit; NEVER_NS without one.
int64_t serial_decoder_due_ns(const serial_decoder_t *decoder);

// A usual rate if the latest edges are close to one. NaN if there are too few to tell.
double serial_decoder_suggested_baud(const serial_decoder_t *decoder);
