// The shift register at either end of an SPI link.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SPI_BITS 8
#define SPI_EDGES (2 * SPI_BITS)

typedef struct {
    bool idles_high;       // CPOL
    bool samples_trailing; // CPHA
    bool lsb_first;
} spi_mode_t;

typedef struct {
    uint8_t bits;   // those to send leave as those received enter
    unsigned count; // received so far
    bool output_high;
} spi_shift_t;

static inline bool spi_shift_next_bit(const spi_shift_t *shift, spi_mode_t mode)
{
    return shift->bits & (mode.lsb_first ? 0x01 : 0x80);
}

static inline void spi_shift_load(spi_shift_t *shift, spi_mode_t mode, uint8_t byte)
{
    shift->bits = byte;
    shift->count = 0;
    if (!mode.samples_trailing) {
        shift->output_high = spi_shift_next_bit(shift, mode);
    }
}

// Each edge of the clock either samples the input or moves the output.
static inline void spi_shift_edge(spi_shift_t *shift, spi_mode_t mode, bool clock_high,
                                  bool input_high)
{
    bool trailing = clock_high == mode.idles_high;
    if (trailing == mode.samples_trailing) {
        shift->bits = (uint8_t)(mode.lsb_first ? shift->bits >> 1 | input_high << 7
                                               : shift->bits << 1 | input_high);
        shift->count++;
    } else if (shift->count < SPI_BITS) {
        shift->output_high = spi_shift_next_bit(shift, mode);
    }
}
