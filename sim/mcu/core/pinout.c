#include "sim/mcu/core/pinout.h"

#include <stdio.h>
#include <string.h>

#define NAME_SIZE sizeof(((pinout_t *)NULL)->names[0])

static void name_channel(char *name, unsigned channel)
{
    snprintf(name, NAME_SIZE, "ADC%u", channel % ADC_MAX_CHANNELS);
}

void pinout_add_port(pinout_t *pinout, char letter, uint8_t bits)
{
    for (int bit = 0; bit < PORT_WIDTH; bit++) {
        if (bits >> bit & 1) {
            snprintf(pinout->names[PIN(letter, bit)], NAME_SIZE, "P%c%d", letter, bit);
        }
    }
}

void pinout_add_adc(pinout_t *pinout, const uint8_t *pins, unsigned count)
{
    pinout->adc_channel_count = count;
    for (unsigned channel = 0; channel < count; channel++) {
        pinout->adc_pins[channel] = pins[channel];
        if (pins[channel] >= PORT_PIN_COUNT) {
            name_channel(pinout->names[pins[channel]], channel);
        }
    }
    snprintf(pinout->names[PIN_AREF], NAME_SIZE, "AREF");
}

int pinout_find(const pinout_t *pinout, const char *name)
{
    for (int pin = 0; pin < MCU_MAX_PINS; pin++) {
        if (pinout->names[pin][0] && strcmp(pinout->names[pin], name) == 0) {
            return pin;
        }
    }
    for (unsigned channel = 0; channel < pinout->adc_channel_count; channel++) {
        char alias[NAME_SIZE];
        name_channel(alias, channel);
        if (strcmp(alias, name) == 0) {
            return pinout->adc_pins[channel];
        }
    }
    return MCU_NO_PIN;
}
