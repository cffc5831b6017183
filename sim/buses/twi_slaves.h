// The devices on the two-wire bus, and which of them is being spoken to. They lie outside the chip.
// Left out: general calls and clock stretching.
#pragma once

#include <stddef.h>

#include "sim/base/problem.h"
#include "sim/buses/twi_device.h"

// Zero-initialise before use.
typedef struct {
    twi_device_t devices[TWI_MAX_DEVICES];
    size_t count;
    const twi_device_t *addressed;
} twi_slaves_t;

bool twi_slaves_add(twi_slaves_t *slaves, const twi_device_t *device, problem_t *problem);

// These two return whether the byte was acknowledged.
bool twi_slaves_address(twi_slaves_t *slaves, uint8_t byte, int64_t time_ns);
bool twi_slaves_write(const twi_slaves_t *slaves, uint8_t byte, int64_t time_ns);

// All ones if nobody answers.
uint8_t twi_slaves_read(const twi_slaves_t *slaves, int64_t time_ns);

void twi_slaves_release(twi_slaves_t *slaves, bool by_stop, int64_t time_ns);
