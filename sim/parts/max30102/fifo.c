#include "sim/parts/max30102/fifo.h"

#define MOST_OVERFLOWS 31
#define CHANNEL_BYTES 3

int max30102_fifo_count(const max30102_fifo_t *fifo)
{
    int count = (fifo->write_pointer - fifo->read_pointer + MAX30102_DEPTH) % MAX30102_DEPTH;
    return count == 0 && fifo->has_filled ? MAX30102_DEPTH : count;
}

bool max30102_fifo_push(max30102_fifo_t *fifo, max30102_sample_t sample, bool rolls_over)
{
    if (fifo->has_filled && fifo->overflows < MOST_OVERFLOWS) {
        fifo->overflows++;
    }
    if (fifo->has_filled && !rolls_over) {
        return false;
    }
    fifo->samples[fifo->write_pointer] = sample;
    fifo->write_pointer = (uint8_t)((fifo->write_pointer + 1) % MAX30102_DEPTH);
    fifo->has_filled |= fifo->write_pointer == fifo->read_pointer;
    return true;
}

static void pop(max30102_fifo_t *fifo)
{
    fifo->outgoing = fifo->samples[fifo->read_pointer];
    fifo->read_pointer = (uint8_t)((fifo->read_pointer + 1) % MAX30102_DEPTH);
    fifo->overflows = 0;
    fifo->has_filled = false;
}

uint8_t max30102_fifo_read(max30102_fifo_t *fifo, int channels)
{
    if (fifo->bytes_sent >= channels * CHANNEL_BYTES) {
        fifo->bytes_sent = 0;
    }
    if (fifo->bytes_sent == 0 && max30102_fifo_count(fifo) > 0) {
        pop(fifo);
    }
    int index = fifo->bytes_sent++;
    int bytes_after = CHANNEL_BYTES - 1 - index % CHANNEL_BYTES;
    return (uint8_t)(fifo->outgoing.counts[index / CHANNEL_BYTES] >> 8 * bytes_after);
}

void max30102_fifo_point(max30102_fifo_t *fifo, uint8_t write_pointer, uint8_t read_pointer)
{
    fifo->write_pointer = write_pointer;
    fifo->read_pointer = read_pointer;
    fifo->has_filled = false;
    fifo->bytes_sent = 0;
}
