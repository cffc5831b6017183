// The calls that nobody answers, on the TWI, the USI or any two pins that are driven by hand.
#pragma once

#include "sim/discover/wiring/fittings.h"

typedef struct {
    twi_place_t place;
    int64_t time_ns; // of the first
} twi_miss_t;

// The earliest first, without those of a scan. Returns how many there are.
size_t twi_misses(const observation_t *seen, twi_miss_t *misses, size_t max_count);
