// A node's pins: what the board and the actions put on their nets, and the signals that show them.
#pragma once

#include "sim/run/node.h"

// The switch that shows whether the firmware drives this pin high.
signal_id_t node_pin_signal(const node_t *node, int pin);
// Nobody drives an I2C line high. So if the pin is one, its switch shows the line's level instead.
void node_ask_for_pin(node_t *node, int pin);
// What the ADC takes from the pin; NO_SIGNAL if it has no channel.
signal_id_t node_sample_signal(const node_t *node, int pin);

// A switch without a name that follows the pin's net, as a probe does. Ask before the run starts.
signal_id_t node_level_signal(node_t *node, int pin);

// The board drives the pin's net with this level, and readers of the level see the net's voltage.
void node_connect_pin(node_t *node, int pin, signal_id_t voltage, net_strength_t strength);

// A button is open until it holds the pin at a voltage. NaN lets go.
void node_add_button(node_t *node, int pin);
void node_hold_pin(node_t *node, int pin, double voltage_v);

// The rest are for power_on.c. This adds the signals of the pins and of the ADC's channels.
struct node_pins *node_pins_attach(node_t *node);

// Drives each net with the board's present voltage.
void node_refresh_pins(node_t *node);

// For mcu_host_t, whose context is the node.
double node_pins_voltage(void *context, int pin, int64_t time_ns);
void node_pins_changed(void *context, int pin, bool high, int64_t time_ns);
void node_pins_sampled(void *context, int pin, double voltage_v, int64_t time_ns);
