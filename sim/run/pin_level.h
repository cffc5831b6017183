// Shows the logic level of a net as a signal.
#pragma once

#include "sim/run/node.h"

// The switch `output` follows the level of the pin's net.
void probe_pin(node_t *node, int pin, signal_id_t output);

// The same, from when the net becomes a line of an open-drain bus, if it ever does.
void probe_open_drain_pin(node_t *node, int pin, signal_id_t output);
