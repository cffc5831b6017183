#include "sim/parts/max30102/registers.h"

#define AMPLITUDE_STEP_A 0.2e-3
#define SMALLEST_RANGE_A 2048e-9
#define FEWEST_BITS 15
#define MOST_AVERAGED 32

enum {
    MODE_BITS = 0x07,
    HEART_RATE_MODE = 2,
    SPO2_MODE = 3,
    MULTI_LED_MODE = 7,
};

enum {
    SLOT_BITS = 0x07,
    SLOT_LED = 0x03,
    SLOT_PILOT = 0x04,
};

// The fields of REG_SPO2_CONFIG.
enum {
    RANGE_SHIFT = 5,
    RATE_SHIFT = 2,
    RATE_BITS = 0x1C,
    WIDTH_BITS = 0x03,
};

static const int rates_hz[] = {50, 100, 200, 400, 800, 1000, 1600, 3200};
static const double pulses_s[] = {68.95e-6, 117.78e-6, 215.44e-6, 410.75e-6};

// By pulse width. These give the data sheet's tables of allowed settings for one and two LEDs.
static const int most_pulses_hz[] = {3200, 2000, 1600, 1000};

uint8_t max30102_writable_bits(uint8_t address)
{
    static const uint8_t bits[REG_COUNT] = {
        [REG_ENABLE_1] = A_FULL | PPG_RDY | ALC_OVF | PROX_INT,
        [REG_ENABLE_2] = DIE_TEMP_RDY,
        [REG_WRITE_POINTER] = 0x1F,
        [REG_OVERFLOWS] = 0x1F,
        [REG_READ_POINTER] = 0x1F,
        [REG_FIFO_CONFIG] = 0xFF,
        [REG_MODE] = SHDN | RESET | MODE_BITS,
        [REG_SPO2_CONFIG] = 0x7F,
        [REG_RED_AMPLITUDE] = 0xFF,
        [REG_INFRARED_AMPLITUDE] = 0xFF,
        [REG_GREEN_AMPLITUDE] = 0xFF,
        [REG_PILOT_AMPLITUDE] = 0xFF,
        [REG_SLOTS_1_2] = 0x77,
        [REG_SLOTS_3_4] = 0x77,
        [REG_TEMPERATURE_CONFIG] = TEMP_EN,
        [REG_PROXIMITY_THRESHOLD] = 0xFF,
    };
    return bits[address];
}

// 0 if the slot is off.
static int slot_code(const uint8_t registers[REG_COUNT], int slot)
{
    switch (registers[REG_MODE] & MODE_BITS) {
    case HEART_RATE_MODE:
        return slot == 0 ? LED_RED : 0;
    case SPO2_MODE:
        return slot < 2 ? LED_RED + slot : 0;
    case MULTI_LED_MODE:
        return registers[REG_SLOTS_1_2 + slot / 2] >> 4 * (slot % 2) & SLOT_BITS;
    default:
        return 0;
    }
}

// A slot for the green LED that this chip lacks stays dark, but keeps its place in the FIFO.
static max30102_slot_t slot_of(const uint8_t registers[REG_COUNT], int code)
{
    int led = code & SLOT_LED;
    if (led != LED_RED && led != LED_INFRARED) {
        return (max30102_slot_t){LED_NONE, 0};
    }
    int own_amplitude = led == LED_RED ? REG_RED_AMPLITUDE : REG_INFRARED_AMPLITUDE;
    uint8_t amplitude = registers[code & SLOT_PILOT ? REG_PILOT_AMPLITUDE : own_amplitude];
    return (max30102_slot_t){(max30102_led_t)led, amplitude * AMPLITUDE_STEP_A};
}

max30102_settings_t max30102_settings(const uint8_t registers[REG_COUNT])
{
    uint8_t config = registers[REG_SPO2_CONFIG];
    int averaged = 1 << (registers[REG_FIFO_CONFIG] >> 5);
    max30102_settings_t settings = {
        .rate_hz = rates_hz[(config & RATE_BITS) >> RATE_SHIFT],
        .averaged = averaged < MOST_AVERAGED ? averaged : MOST_AVERAGED,
        .bits = FEWEST_BITS + (config & WIDTH_BITS),
        .pulse_s = pulses_s[config & WIDTH_BITS],
        .full_scale_a = SMALLEST_RANGE_A * (1 << (config >> RANGE_SHIFT)),
    };
    for (int slot = 0; slot < MAX30102_SLOTS && slot_code(registers, slot); slot++) {
        settings.slots[settings.slot_count++] = slot_of(registers, slot_code(registers, slot));
    }
    return settings;
}

max30102_slot_t max30102_proximity_slot(const uint8_t registers[REG_COUNT])
{
    return slot_of(registers, SLOT_PILOT | LED_INFRARED);
}

void max30102_limit_rate(uint8_t registers[REG_COUNT])
{
    int slot_count = max30102_settings(registers).slot_count;
    int most_hz = most_pulses_hz[registers[REG_SPO2_CONFIG] & WIDTH_BITS];
    while (max30102_settings(registers).rate_hz * slot_count > most_hz) {
        registers[REG_SPO2_CONFIG] -= 1 << RATE_SHIFT;
    }
}
