// How a slave on the SPI may be clocked.
#pragma once

#include "sim/parts/part.h"

typedef struct {
    unsigned modes[2];
    double max_clock_hz;
} spi_limits_t;

// Warns if the byte was clocked in a way that the real part does not take.
void spi_check_limits(part_t *part, const spi_byte_t *byte, spi_limits_t limits, int64_t time_ns);
