// How far a watched firmware has got, and whether a change to its bench has taken it further.
#pragma once

#include "sim/discover/watch.h"

// When it began to take samples steadily; NEVER_NS if it has not.
int64_t progress_sensing_ns(const watch_t *watch);

// Whether it takes them as fast as a pulse needs, and whether it also shows numbers that change.
bool progress_senses_pulse(const watch_t *watch);
bool progress_is_working(const watch_t *watch);

// Whether its text reads like a request to the user.
bool progress_has_prompt(const watch_t *watch);

// The open inputs, the likeliest to be a sensor first. Returns how many there are.
size_t progress_open_inputs(const watch_t *watch, const watched_pin_t **pins, size_t max_count);

// What `trial` uses since this time and `base` does not, a sensor if there is one; or NULL. The
// base must have run at least as long.
const usage_t *progress_gain(const watch_t *base, const watch_t *trial, int64_t since_ns);
