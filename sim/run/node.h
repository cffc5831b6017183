// One processor of a run, joined to the timeline at its pins and serial ports.
#pragma once

#include <stdio.h>

#include "sim/mcu/mcu.h"
#include "sim/timeline/timeline.h"

#define SERIAL_PORT_COUNT 4

// How far beyond the supply the data sheets let a pin go.
#define PIN_DIODE_V 0.5

typedef struct rig rig_t;
typedef struct node node_t;
typedef struct power_meter power_meter_t;

rig_t *node_rig(node_t *node);
mcu_t *node_mcu(node_t *node);
power_meter_t *node_power_meter(node_t *node);
double node_vcc_v(const node_t *node);

// "" for the only processor of a scenario without `nodes`.
const char *node_name(const node_t *node);
// "NODE: ", to begin a message with; or "".
const char *node_label(const node_t *node);
// "NODE.NAME", or the name alone.
const char *node_signal_name(const node_t *node, const char *name);

// Readings that the rig takes of the processor. A log has them only if it asks for them.
signal_id_t node_add_meter(node_t *node, const char *name, const char *unit, const char *help);

// Warns with the time and the node's name.
void node_warn(node_t *node, int64_t time_ns, const char *format, ...) PRINTF_LIKE(3);

// The switch that shows whether the firmware drives this pin high.
signal_id_t node_pin_signal(const node_t *node, int pin);
// Nobody drives an I2C line high. So if the pin is one, its switch shows the line's level instead.
void node_ask_for_pin(node_t *node, int pin);
// What the ADC takes from the pin; NO_SIGNAL if it has no channel.
signal_id_t node_sample_signal(const node_t *node, int pin);

signal_id_t node_serial_signal(const node_t *node, int port);

// What the first serial port has sent since its last end of line.
const char *node_unfinished_line(node_t *node);

// Copies the bytes of the first serial port to the stream.
void node_copy_serial(node_t *node, FILE *stream);

// A switch without a name that follows the pin's net, as a probe does. Ask before the run starts.
signal_id_t node_level_signal(node_t *node, int pin);

// The board drives the pin's net with this level, and readers of the level see the net's voltage.
void node_connect_pin(node_t *node, int pin, signal_id_t voltage, net_strength_t strength);

// A button is open until it holds the pin at a voltage. NaN lets go.
void node_add_button(node_t *node, int pin);
void node_hold_pin(node_t *node, int pin, double voltage_v);

// Writes these bytes into the variable each time that main() is about to start.
void node_preset_variable(node_t *node, const image_variable_t *variable, const uint8_t *bytes);

// These two act on the chip, so they are for tickers.
void node_reset(node_t *node);
void node_set_powered(node_t *node, bool is_powered);

bool node_is_powered(const node_t *node);

// Hears that the supply is about to go, before the pins fall, or that it has come back.
typedef void (*power_listener_t)(void *context, bool is_powered, int64_t time_ns);
void node_listen_to_power(node_t *node, power_listener_t listener, void *context);

// The rest are for the rig.
node_t *node_create(rig_t *rig, const char *name, const mcu_settings_t *settings,
                    const image_t *image, problem_t *problem);
void node_refresh_pins(node_t *node);
void node_finish_lines(node_t *node);
