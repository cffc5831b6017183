// The devices on one two-wire bus, and which of them is being spoken to, in whole bytes.
// Left out: general calls and clock stretching.
#pragma once

#include <stddef.h>

#include "sim/base/problem.h"
#include "sim/buses/twi_device.h"

// What the next byte on the bus is.
typedef enum {
    TWI_BUS_FREE,
    TWI_ADDRESS,
    TWI_WRITING,
    TWI_READING,
} twi_phase_t;

// Hears each byte of data that a device takes or gives. `index` counts from its address.
typedef struct {
    void *context;
    void (*passed)(void *context, unsigned address, bool is_read, size_t index, uint8_t byte,
                   int64_t time_ns);
} twi_tap_t;

// Zero-initialise before use.
typedef struct {
    twi_device_t devices[TWI_MAX_DEVICES];
    size_t count;
    twi_phase_t phase;
    const twi_device_t *addressed;
    twi_tap_t tap; // optional
    size_t byte_count;
} twi_slaves_t;

bool twi_slaves_add(twi_slaves_t *slaves, const twi_device_t *device, problem_t *problem);

// A start or a repeated start.
void twi_slaves_start(twi_slaves_t *slaves, int64_t time_ns);

// The master leaves the bus.
void twi_slaves_release(twi_slaves_t *slaves, bool by_stop, int64_t time_ns);

// The master sends an address or data, as the phase says. Returns whether it was acknowledged.
bool twi_slaves_write(twi_slaves_t *slaves, uint8_t byte, int64_t time_ns);

// All ones if nobody answers.
uint8_t twi_slaves_read(twi_slaves_t *slaves, int64_t time_ns);

// What the two above would return now. These change nothing.
bool twi_slaves_would_acknowledge(const twi_slaves_t *slaves, uint8_t byte, int64_t time_ns);
uint8_t twi_slaves_peek(const twi_slaves_t *slaves, int64_t time_ns);
