// The analog side of the ADC: inputs, gain stage, references and an ideal quantiser.
// Left out: noise, offset, non-linearity and settling. The die is always at 25 degrees Celsius.
#pragma once

#include "sim/mcu/peripherals/ports.h"

#define BANDGAP_V 1.1
#define HIGH_REFERENCE_V 2.56

typedef struct {
    ports_t *ports;
    const adc_layout_t *layout;
    uint16_t floating_channels; // those already warned of
    bool unwanted; // sleep started this conversion in passing, so nothing in it is worth a warning
} adc_input_t;

// Samples now, and returns the 10-bit code.
uint16_t adc_input_sample(adc_input_t *input, adc_route_t route);
