// The devices on one SPI bus, and which of them are selected. They lie outside the chip.
// Where several answer at once, a low bit wins.
#pragma once

#include "sim/buses/spi_device.h"
#include "sim/mcu/mega/ports.h"

typedef struct {
    bus_t *bus;
    spi_device_t device;
    bool selected;
    bool is_in_byte; // it has been selected since the latest one began
    bool is_late;    // and has yet to answer
} spi_slave_t;

// Zero-initialise before use.
typedef struct {
    spi_slave_t items[SPI_MAX_DEVICES];
    size_t count;
    bool has_late; // in the byte under way
} spi_slaves_t;

bool spi_slaves_add(spi_slaves_t *slaves, ports_t *ports, const spi_device_t *device,
                    problem_t *problem);

// To be called after ports_reset().
void spi_slaves_reconnect(spi_slaves_t *slaves, ports_t *ports);

// A byte begins. SPI_NO_BYTE if none answers yet.
int spi_slaves_exchange(spi_slaves_t *slaves, uint8_t byte);

// The answer of those that waited for this many bits; likewise.
int spi_slaves_answer_late(spi_slaves_t *slaves, unsigned bits);

void spi_slaves_finish(spi_slaves_t *slaves, const spi_byte_t *byte);
