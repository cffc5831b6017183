// The MAX30102's register map, and what the settings in it mean. It includes the pilot and
// proximity registers of the data sheet's first revision, and the MAX30105's green amplitude.
#pragma once

#include "sim/parts/max30102/fifo.h"

enum {
    REG_STATUS_1 = 0x00,
    REG_STATUS_2 = 0x01,
    REG_ENABLE_1 = 0x02,
    REG_ENABLE_2 = 0x03,
    REG_WRITE_POINTER = 0x04,
    REG_OVERFLOWS = 0x05,
    REG_READ_POINTER = 0x06,
    REG_FIFO_DATA = 0x07,
    REG_FIFO_CONFIG = 0x08,
    REG_MODE = 0x09,
    REG_SPO2_CONFIG = 0x0A,
    REG_RED_AMPLITUDE = 0x0C,
    REG_INFRARED_AMPLITUDE = 0x0D,
    REG_GREEN_AMPLITUDE = 0x0E,
    REG_PILOT_AMPLITUDE = 0x10,
    REG_SLOTS_1_2 = 0x11,
    REG_SLOTS_3_4 = 0x12,
    REG_TEMPERATURE_WHOLE = 0x1F,
    REG_TEMPERATURE_SIXTEENTHS = 0x20,
    REG_TEMPERATURE_CONFIG = 0x21,
    REG_PROXIMITY_THRESHOLD = 0x30,
    REG_REVISION_ID = 0xFE,
    REG_PART_ID = 0xFF,
    REG_COUNT
};

enum {
    A_FULL = 0x80, // in the first status and enable registers
    PPG_RDY = 0x40,
    ALC_OVF = 0x20,
    PROX_INT = 0x10,
    PWR_RDY = 0x01,
    DIE_TEMP_RDY = 0x02,     // in the second
    FIFO_ROLLOVER_EN = 0x10, // in REG_FIFO_CONFIG
    FIFO_A_FULL = 0x0F,
    SHDN = 0x80, // in REG_MODE
    RESET = 0x40,
    TEMP_EN = 0x01, // in REG_TEMPERATURE_CONFIG
};

typedef enum {
    LED_NONE,
    LED_RED,
    LED_INFRARED,
} max30102_led_t;

typedef struct {
    max30102_led_t led;
    double current_a; // 0 without an LED
} max30102_slot_t;

typedef struct {
    max30102_slot_t slots[MAX30102_SLOTS];
    int slot_count;
    int rate_hz;
    int averaged; // conversions to a sample
    int bits;
    double pulse_s;
    double full_scale_a;
} max30102_settings_t;

// The bits that the bus can change.
uint8_t max30102_writable_bits(uint8_t address);

max30102_settings_t max30102_settings(const uint8_t registers[REG_COUNT]);

// What it lights while it waits for something to come near.
max30102_slot_t max30102_proximity_slot(const uint8_t registers[REG_COUNT]);

// Lowers the sample rate to the highest that the pulse width and the slots allow.
void max30102_limit_rate(uint8_t registers[REG_COUNT]);
