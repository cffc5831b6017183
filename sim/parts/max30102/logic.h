// The digital half of the MAX30102: what reads and writes do, and how conversions become samples
// and interrupts. It knows neither time nor light.
// Left out: brown-outs, the time that a reset takes, and writes to FIFO_DATA.
#pragma once

#include "sim/parts/max30102/registers.h"

#define MAX30102_BITS 18

typedef struct {
    uint8_t registers[REG_COUNT];
    max30102_settings_t settings; // what they say
    max30102_fifo_t fifo;
    bool awaits_proximity;
    max30102_sample_t sum;
    int summed;
} max30102_logic_t;

void max30102_power_on(max30102_logic_t *logic);

uint8_t max30102_read(max30102_logic_t *logic, uint8_t address);
void max30102_write(max30102_logic_t *logic, uint8_t address, uint8_t value);

bool max30102_is_sampling(const max30102_logic_t *logic);
bool max30102_is_taking_temperature(const max30102_logic_t *logic);
bool max30102_is_interrupting(const max30102_logic_t *logic);

// With the LEDs' pulses spread evenly over time.
double max30102_supply_ma(const max30102_logic_t *logic);

// Left-justified in 18 bits.
uint32_t max30102_count(const max30102_logic_t *logic, double current_a);

// Takes a conversion of each slot. Returns true, with their mean, when they complete a sample.
bool max30102_add_conversion(max30102_logic_t *logic, max30102_sample_t conversion,
                             max30102_sample_t *sample);
void max30102_add_proximity(max30102_logic_t *logic, uint32_t count);
void max30102_add_temperature(max30102_logic_t *logic, double temperature_c);
