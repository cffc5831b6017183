// The timer of a device outside the chip, kept among the chip's own events so that it is exact.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

struct bus;
typedef struct device_timer device_timer_t;
typedef void (*device_ring_t)(void *context, int64_t time_ns);

device_timer_t *device_timer_create(arena_t *arena, struct bus *bus, device_ring_t ring,
                                    void *context);

// Setting it again moves it, and NEVER_NS stops it.
void device_timer_set(device_timer_t *timer, int64_t time_ns);
