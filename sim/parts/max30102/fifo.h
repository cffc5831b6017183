// The MAX30102's FIFO: 32 samples of up to four channels, read out in three bytes a channel.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define MAX30102_DEPTH 32
#define MAX30102_SLOTS 4

typedef struct {
    uint32_t counts[MAX30102_SLOTS];
} max30102_sample_t;

// Zeroed, it is empty.
typedef struct {
    max30102_sample_t samples[MAX30102_DEPTH];
    uint8_t write_pointer, read_pointer, overflows;
    bool has_filled; // since the last read, so equal pointers mean full
    max30102_sample_t outgoing;
    int bytes_sent; // of that sample
} max30102_fifo_t;

int max30102_fifo_count(const max30102_fifo_t *fifo);

// Returns whether the sample was stored. In rolling over, the write pointer passes the read
// pointer: drivers that only compare the two would otherwise never see data again.
bool max30102_fifo_push(max30102_fifo_t *fifo, max30102_sample_t sample, bool rolls_over);

// The read pointer moves on at the first byte of a sample. While empty, it repeats the last one.
uint8_t max30102_fifo_read(max30102_fifo_t *fifo, int channels);

void max30102_fifo_point(max30102_fifo_t *fifo, uint8_t write_pointer, uint8_t read_pointer);
