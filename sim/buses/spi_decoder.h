// Decodes the edges on SCK and MOSI into bytes for one device, and drives MISO with its answers.
// Left out: set-up and hold times.
#pragma once

#include "sim/buses/spi_device.h"
#include "sim/net/net.h"

typedef struct {
    net_t *sck, *mosi, *miso;
} spi_nets_t;

typedef struct {
    const spi_device_t *device;
    spi_nets_t nets;
    net_driver_t miso;
    bool is_selected;
    unsigned mode;

    uint8_t bits; // the latest eight on MOSI
    unsigned bit_count;
    int64_t sampled_ns, shortest_period_ns;
    bool is_in_byte; // the device has been told that one has begun
    bool has_answer; // which it may have been asked for before that
    int answer;      // as `exchange` returns it
} spi_decoder_t;

// The decoder and the device must stay at their addresses.
void spi_decoder_init(spi_decoder_t *decoder, const spi_device_t *device, spi_nets_t nets);

// Drops the byte under way and releases MISO. Call it before the device hears of the selection.
void spi_decoder_restart(spi_decoder_t *decoder, bool is_selected, int64_t time_ns);

// In modes 0 and 2, puts the first bit of the answer on MISO. Call it once the device has heard.
void spi_decoder_present(spi_decoder_t *decoder, int64_t time_ns);

void spi_decoder_clock(spi_decoder_t *decoder, bool is_high, int64_t time_ns);
