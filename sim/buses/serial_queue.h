// Bytes that wait to be sent to the chip, each with its baud rate.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define SERIAL_QUEUE_SIZE 1024

#define SERIAL_LOST_WARNING                                                                        \
    "serial input was lost: it arrived while the USART's receiver was off or its clock was "       \
    "stopped"

typedef struct {
    uint8_t byte;
    uint32_t baud;
} queued_byte_t;

// Zero-initialise before use.
typedef struct {
    queued_byte_t items[SERIAL_QUEUE_SIZE];
    size_t first, count;
} serial_queue_t;

// Returns how many there was room for.
static inline size_t serial_queue_put(serial_queue_t *queue, const uint8_t *bytes, size_t count,
                                      uint32_t baud)
{
    size_t taken = 0;
    for (; taken < count && queue->count < SERIAL_QUEUE_SIZE; taken++) {
        queue->items[(queue->first + queue->count++) % SERIAL_QUEUE_SIZE] =
            (queued_byte_t){bytes[taken], baud};
    }
    return taken;
}

// The queue must not be empty.
static inline queued_byte_t serial_queue_take(serial_queue_t *queue)
{
    queued_byte_t item = queue->items[queue->first];
    queue->first = (queue->first + 1) % SERIAL_QUEUE_SIZE;
    queue->count--;
    return item;
}
