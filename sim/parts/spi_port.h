// What the parts that are slaves on the chip's SPI have in common.
#pragma once

#include "sim/mcu/devices.h"
#include "sim/parts/part.h"

// A part's own subjects for warnings follow these.
enum {
    WARNED_OF_SPI_MODE,
    WARNED_OF_SPI_CLOCK,
    SPI_WARNING_COUNT,
};

typedef struct {
    unsigned modes[2];
    double max_clock_hz;
} spi_limits_t;

// Joins the main bus, whose pins logs then leave out.
bool spi_port_attach(part_t *part, const spi_device_t *device, problem_t *problem);

// Warns if the byte was clocked in a way that the real part does not take.
void spi_port_check(part_t *part, const spi_byte_t *byte, spi_limits_t limits, int64_t time_ns);
