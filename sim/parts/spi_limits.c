#include "sim/parts/spi_limits.h"

void spi_check_limits(part_t *part, const spi_byte_t *byte, spi_limits_t limits, int64_t time_ns)
{
    if (byte->mode != limits.modes[0] && byte->mode != limits.modes[1]) {
        part_warn(part, "spi mode", time_ns,
                  "the SPI is in mode %u, but the real part needs mode %u or %u", byte->mode,
                  limits.modes[0], limits.modes[1]);
    }
    if (byte->clock_hz > limits.max_clock_hz) {
        part_warn(part, "spi clock", time_ns,
                  "the SPI runs at %g kHz, but the real part takes %g kHz at most",
                  byte->clock_hz / 1e3, limits.max_clock_hz / 1e3);
    }
}
