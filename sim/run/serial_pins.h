// Serial on any pin, as 8N1: what a probe reads there, and what an action sends.
#pragma once

#include "sim/run/node.h"

#define SERIAL_PIN_DEFAULT_BAUD 9600
#define SERIAL_MAX_BAUD 4e6

// The text signal of a pin, and the rate that it is read at.
typedef struct {
    signal_id_t lines;
    uint32_t baud; // 0 if nobody reads the pin
} serial_pin_reader_t;

serial_pin_reader_t serial_pin_reader(node_t *node, int pin);

// What cuts its bytes into lines.
serial_lines_t *serial_pin_lines(node_t *node, int pin);

// Starts to decode the pin, which has no reader yet. Warnings call it by `name`.
void serial_pin_read(node_t *node, int pin, const char *name, serial_pin_reader_t reader);

// Connects a sender, which holds the line high from now on. A pin gets only one.
void serial_pin_add_sender(node_t *node, int pin);

// Queues bytes for that sender, from a ticker. Returns how many there was room for.
size_t serial_pin_send(node_t *node, int pin, const uint8_t *bytes, size_t count, uint32_t baud);
