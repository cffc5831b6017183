// The far end of a serial line, which drives a USART's RXD pin. It lies outside the chip, so it
// carries on through sleep and resets. Once it has sent anything, it pulls the idle line up.
#pragma once

#include "sim/buses/serial_queue.h"
#include "sim/mcu/mega/usart_receiver.h"

typedef struct {
    const usart_receiver_t *receiver;
    serial_queue_t queue;
    event_t event;
    frame_t frame;
    double bit_ns, edge_ns; // fractions are kept, so that the rate is exact
    double wake_by_ns;      // for a sleeping receiver to catch this frame, or 0
} serial_sender_t;

void serial_sender_init(serial_sender_t *sender, const usart_receiver_t *receiver);

// As mcu_send_serial().
size_t serial_sender_queue(serial_sender_t *sender, const uint8_t *bytes, size_t count,
                           uint32_t baud);
