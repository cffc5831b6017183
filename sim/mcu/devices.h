// Attaches devices to the chip's buses. A reset of the chip leaves them be. Their callbacks come
// during mcu_run_until(), in order of time with the host's.
#pragma once

#include "sim/buses/spi_device.h"
#include "sim/buses/twi_device.h"
#include "sim/mcu/core/device_timer.h"
#include "sim/mcu/mcu.h"

#define SPI_MAIN_BUS (-1) // a USART in master SPI mode is a bus too, by its number

// Fails if the chip runs on simavr's peripherals.
bool mcu_check_takes_devices(const mcu_t *mcu, problem_t *problem);

// Those of the main bus; MCU_NO_PIN on such a chip.
typedef struct {
    int clock, mosi, miso;
} spi_pins_t;
spi_pins_t mcu_spi_pins(const mcu_t *mcu);

// Fails if the bus is full or missing, the select pin is not a port pin, or the chip runs on
// simavr's peripherals.
bool mcu_attach_spi(mcu_t *mcu, int bus, const spi_device_t *device, problem_t *problem);

// Starts a burst on the main bus: SS is low while bytes follow each other without a gap. Call it
// between runs, or in answer to a pin's edge. Fails during another burst, or if the chip runs on
// simavr's peripherals.
bool mcu_clock_spi(mcu_t *mcu, const spi_controller_t *controller, problem_t *problem);

// Ends the burst at once, if there is one, even within a byte. Likewise between runs or in answer.
void mcu_stop_spi(mcu_t *mcu);

// A device's own timer, which calls back from within the chip's run, whatever the chip's state. It
// may start a burst, and answer on pins. Every chip has them.
device_timer_t *mcu_add_timer(mcu_t *mcu, arena_t *arena, device_ring_t ring, void *context);

// Fails if the bus is full, the address is taken or too large, or the chip runs on simavr's
// peripherals.
bool mcu_attach_twi(mcu_t *mcu, const twi_device_t *device, problem_t *problem);
