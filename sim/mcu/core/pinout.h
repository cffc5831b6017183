// The numbers and names of a chip's pins.
#pragma once

#include "sim/mcu/core/host.h"

#define PORT_COUNT 12 // A to L
#define PORT_WIDTH 8
#define ADC_MAX_CHANNELS 16

#define PIN(port_letter, bit) (((port_letter) - 'A') * PORT_WIDTH + (bit))
#define PORT_PIN_COUNT (PORT_COUNT * PORT_WIDTH)
#define PIN_ANALOG_ONLY(channel) (PORT_PIN_COUNT + (channel))
#define PIN_AREF PIN_ANALOG_ONLY(ADC_MAX_CHANNELS)

#define WHOLE_PORT(letter)                                                                         \
    PIN(letter, 0), PIN(letter, 1), PIN(letter, 2), PIN(letter, 3), PIN(letter, 4),                \
        PIN(letter, 5), PIN(letter, 6), PIN(letter, 7)

// Zero-initialise before use.
typedef struct {
    char names[MCU_MAX_PINS][8]; // empty for numbers that the chip lacks
    uint8_t adc_pins[ADC_MAX_CHANNELS];
    unsigned adc_channel_count;
} pinout_t;

void pinout_add_port(pinout_t *pinout, char letter, uint8_t bits);

// Adds the ADC's inputs, in the order of their channels, and AREF.
void pinout_add_adc(pinout_t *pinout, const uint8_t *pins, unsigned count);

int pinout_find(const pinout_t *pinout, const char *name);

static inline uint8_t with_bits(uint8_t byte, unsigned mask, bool set)
{
    return (uint8_t)(set ? byte | mask : byte & ~mask);
}
