// The MC68HC68T1's chain from 2048 Hz down to 1 Hz. Its place is worked out from the time, so it
// is never stepped. The stages from 32 Hz down are held at zero while the clock is stopped.
#pragma once

#include <stdbool.h>

#include "models/units.h"

// Tap n gives 2048 Hz / 2^n.
#define TAP_256_HZ 3
#define TAP_1_HZ 11

// Zero-initialise, and set its rate.
typedef struct {
    double tick_ns; // at the first tap
    int64_t base_ns, base_tick;
    bool is_started;
    int64_t start_tick;
} divider_chain_t;

// `rate` is 1 if it keeps true time.
void chain_set_rate(divider_chain_t *chain, double rate, int64_t time_ns);
void chain_set_started(divider_chain_t *chain, bool is_started, int64_t time_ns);

// The periods that the tap has finished by this time; a slow one's, since the start.
int64_t chain_count(const divider_chain_t *chain, unsigned tap, int64_t time_ns);

// When it finishes the next; NEVER_NS if it is held.
int64_t chain_next_ns(const divider_chain_t *chain, unsigned tap, int64_t time_ns);
