// What wiring has attached, and the inputs and outputs that it leaves for the sensor and readings.
#pragma once

#include "sim/json/json.h"

#define MAX_WIRING_ITEMS 16

// Pins go by the board's names, such as "A0" or "D2", and by their port's where it has none.
typedef struct {
    const char *pin;
    int channel;
    double rate_hz;     // the mean, since its first sample
    double reference_v; // the full scale of its conversions
    bool is_taken;      // the board that was given drives it
} analog_input_t;

typedef struct {
    const char *pin;
    bool has_interrupt; // or a counter or an input capture, which take its edges unasked
    bool is_pulled_up;
    double read_rate_hz; // a waiting loop counts for far less than it is
    bool is_pressed;     // by an action, since that got the firmware going
} digital_input_t;

// An output that is high for some samples and low for others, as an oximeter's LED is.
typedef struct {
    const char *pin;
    double high_share; // of the samples
} switched_output_t;

typedef struct {
    const char *signal; // such as "serial", "serial.D11" or "display"
    const char *where;  // such as: the serial port; D11 at 9600 baud; the LCD
    bool is_screen;
} text_output_t;

typedef struct {
    const json_t *bench;
    const char *board;  // such as: an Uno; a Mega, as it uses pin 22
    bool has_oximeter;  // a chip with a finger on it, so the body is attached already
    bool has_crashed;   // in the last run
    double started_s;   // by when it had first sampled or read all the inputs below
    double simulated_s; // what finding all this took

    const char *attached[MAX_WIRING_ITEMS];    // such as: a MAX30102 at 0x57
    analog_input_t analog[MAX_WIRING_ITEMS];   // the most sampled first
    digital_input_t digital[MAX_WIRING_ITEMS]; // that nothing drives; the likeliest sensor first
    switched_output_t switched[MAX_WIRING_ITEMS];
    text_output_t texts[MAX_WIRING_ITEMS];
    size_t attached_count, analog_count, digital_count, switched_count, text_count;
} wiring_t;
