// Sends queued bytes on a net as serial frames, back to back. Its owner keeps the time. Between
// them it only pulls the line up, so that the other end may answer on the same wire.
#pragma once

#include "sim/buses/serial_frame.h"
#include "sim/buses/serial_queue.h"
#include "sim/net/net.h"

typedef struct {
    frame_format_t format;
    double bit_ns;
} serial_framing_t;

// Zero it, and attach the driver to a net.
typedef struct {
    net_driver_t driver;
    serial_queue_t queue;
    frame_t frame;
    double bit_ns, edge_ns; // fractions are kept, so that the rate is exact
    bool is_sending;
} serial_sender_t;

// Whether the next step begins a frame.
static inline bool serial_sender_is_at_start_bit(const serial_sender_t *sender)
{
    return sender->frame.length == 0 && sender->queue.count > 0;
}

// Drives the next level, and returns the time of the next step, or NEVER_NS when it is done. A byte
// with a baud rate is sent as 8N1, and one without as `fallback` says.
int64_t serial_sender_step(serial_sender_t *sender, serial_framing_t fallback, int64_t now_ns);
