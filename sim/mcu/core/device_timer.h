// The timer of a device outside the chip. It is among the chip's own events, so it rings at the
// first cycle at or after its time, whatever the chip's state, and brings the time that was set.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

struct scheduler;
typedef struct device_timer device_timer_t;
typedef void (*device_ring_t)(void *context, int64_t time_ns);

device_timer_t *device_timer_create(arena_t *arena, struct scheduler *scheduler, device_ring_t ring,
                                    void *context);

// Setting it again moves it, and NEVER_NS stops it.
void device_timer_set(device_timer_t *timer, int64_t time_ns);

// The time of the cycle at which it would ring.
int64_t device_timer_cycle_ns(const device_timer_t *timer, int64_t time_ns);
