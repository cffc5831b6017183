// Asynchronous serial frames, as levels on a line.
#pragma once

#include <stdbool.h>

typedef struct {
    unsigned data_bits, stop_bits;
    bool has_parity, odd_parity;
} frame_format_t;

#define FORMAT_8N1 ((frame_format_t){.data_bits = 8, .stop_bits = 1})

// What is left of a frame, with the next bit lowest.
typedef struct {
    unsigned levels, length;
} frame_t;

static inline unsigned frame_data(frame_format_t format, unsigned bits)
{
    return bits & ((1U << format.data_bits) - 1);
}

static inline bool frame_parity(frame_format_t format, unsigned data)
{
    return __builtin_parity(data) != format.odd_parity;
}

// Counting from the start bit, which is 0.
static inline unsigned frame_first_stop_bit(frame_format_t format)
{
    return 1 + format.data_bits + format.has_parity;
}

static inline frame_t frame_encode(frame_format_t format, unsigned bits)
{
    unsigned data = frame_data(format, bits);
    unsigned parity = format.has_parity && frame_parity(format, data);
    unsigned stop = frame_first_stop_bit(format);
    return (frame_t){data << 1 | parity << (stop - 1) | 3U << stop, stop + format.stop_bits};
}

// Takes the bits up to the next edge, and returns how many those are.
static inline unsigned frame_take_run(frame_t *frame, bool *high)
{
    unsigned count = 0;
    *high = frame->levels & 1;
    for (; frame->length > 0 && (frame->levels & 1) == *high; count++) {
        frame->levels >>= 1;
        frame->length--;
    }
    return count;
}
