// A slave on a two-wire (I2C) bus, in whole bytes.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define TWI_MAX_DEVICES 8

// Each callback comes as its byte or condition ends.
typedef struct {
    void *context;
    uint8_t address; // seven bits
    // Its address followed a start or a repeated start. Returns whether it acknowledges.
    bool (*addressed)(void *context, bool reading, int64_t time_ns);
    // Returns whether it acknowledges.
    bool (*write)(void *context, uint8_t byte, int64_t time_ns);
    uint8_t (*read)(void *context, int64_t time_ns);
    // A transfer that it acknowledged is over. Without a stop condition, it was ended by a repeated
    // start or cut short. May be NULL.
    void (*released)(void *context, bool by_stop, int64_t time_ns);
} twi_device_t;
