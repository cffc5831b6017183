// The analog half of the MAX30102: from an LED's current to the current that the ADC converts.
// Left out: the LEDs' drift with temperature, their supply's headroom, and the dark current.
#pragma once

#include "sim/parts/max30102/registers.h"

// The light at one instant.
typedef struct {
    double red, infrared; // the tissue's transmission
    double contact;       // 1 with the skin on the sensor, 0 with nothing there
} max30102_scene_t;

typedef struct {
    double red_gain, infrared_gain, crosstalk;
    double ambient_a_per_lux, ambient_through_skin;
    double noise_a;
} max30102_optics_settings_t;

typedef struct {
    const max30102_optics_settings_t *settings;
    max30102_scene_t scene;
    double ambient_a;
    double leak_a;      // of changing ambient light, into this round of slots
    double next_leak_a; // and so far into the next
} max30102_optics_t;

// A stretch of time, in pulse widths from the start of the next round's pulse.
typedef struct {
    double from, to;
} max30102_span_t;

// The ambient light has gone in a straight line to this level, over the span.
void max30102_follow_ambient(max30102_optics_t *optics, double lux, double contact,
                             max30102_span_t span);

// Call it before each round of slots, having followed the ambient light to the end of the pulse.
void max30102_expose(max30102_optics_t *optics, max30102_scene_t scene);

// Whether there is more ambient light than it can cancel.
bool max30102_is_dazzled(const max30102_optics_t *optics);

// `deviate` is a standard normal number, which becomes the noise.
double max30102_current_a(const max30102_optics_t *optics, max30102_slot_t slot, double pulse_s,
                          double deviate);
