// How far a watched firmware has got, and whether a change to its bench has taken it further.
#pragma once

#include "sim/discover/wiring/observation.h"

// When it began to take samples steadily; NEVER_NS if it has not.
int64_t progress_sensing_ns(const observation_t *seen);

// Whether it takes them as fast as a pulse needs, and whether it also shows numbers that change.
bool progress_senses_pulse(const observation_t *seen);
bool progress_is_working(const observation_t *seen);

// Whether its text reads like a request to the user.
bool progress_has_prompt(const observation_t *seen);

// The open inputs, the likeliest to be a sensor first. Returns how many there are.
size_t progress_open_inputs(const observation_t *seen, const watched_pin_t **pins,
                            size_t max_count);

// What `trial` uses since this time and `base` does not, a sensor if there is one; or NULL. The
// base must have run at least as long.
const usage_t *progress_gain(const observation_t *base, const observation_t *trial,
                             int64_t since_ns);
