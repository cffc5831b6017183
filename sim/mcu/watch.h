// Tells what the firmware asks of its pins, so that discovery can attach what it looks for. A run
// that calls none of these pays nothing. Of a chip on simavr's peripherals, only `drive` is known.
#pragma once

#include "sim/buses/twi_slaves.h"
#include "sim/mcu/core/pads.h"
#include "sim/mcu/mcu.h"

typedef struct {
    pad_drive_t drive;
    bool is_overridden;     // a timer, the SPI or a USART makes its output
    bool has_own_interrupt; // INTn or an input capture, or else it clocks a timer
    bool has_change_interrupt;
} mcu_pin_use_t;

pad_drive_t mcu_pin_drive(const mcu_t *mcu, int pin);
mcu_pin_use_t mcu_pin_use(const mcu_t *mcu, int pin);

// The full scale of the latest conversion. An external reference counts as the supply.
double mcu_adc_reference_v(const mcu_t *mcu);

// Whether the running conversion was only started by going to sleep, and nothing waits for it.
bool mcu_adc_is_unasked(const mcu_t *mcu);

// Calls back for each input whose level the firmware tests. A waiting loop that is skipped calls
// back only now and then.
typedef void (*mcu_pin_read_t)(void *context, int pin, int64_t time_ns);
void mcu_watch_pin_reads(mcu_t *mcu, mcu_pin_read_t read, void *context);

// Of the devices that are attached by now, on any pins.
void mcu_watch_twi(mcu_t *mcu, twi_tap_t tap);

// Calls back with the address of each single byte that the firmware looks up in flash. Only for an
// ATmega328P whose image has symbols. It rewrites those instructions, which a checksum would
// notice.
typedef void (*mcu_lookup_t)(void *context, uint32_t pc, uint16_t address);
void mcu_watch_lookups(mcu_t *mcu, mcu_lookup_t lookup, void *context);
