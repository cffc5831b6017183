// Watches what a firmware does, and attaches what it looks for, until it asks for nothing new. The
// sensor on the body is left to the caller, unless it is a chip that the firmware calls by address.
#pragma once

#include "sim/discover/bench.h"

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

// `bench` has the firmware. A board that it has is only added to; without one, the chip is chosen
// too. Give `request` a memo of sketches. NULL only for bad input.
const wiring_t *wiring_find(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                            problem_t *problem);

// Runs the bench, and gives a few lines on what the firmware last printed, where it is stuck and
// what it is waiting for. The bench may have a subject. NULL only for bad input.
const char *wiring_explain(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                           bool *has_crashed, problem_t *problem);
