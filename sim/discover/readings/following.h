// The subject that a firmware is tried on, and how well a series of numbers or events follows it.
//
// Each vital sign goes up and down at times of its own, so that nothing follows it by chance: no
// other sign, clock, counter or filter that warms up. The later stretches are longer, for firmware
// that counts for up to a minute.
#pragma once

#include "sim/bench/device.h"
#include "sim/discover/readings/series.h"

#define FOLLOWING_LONGEST_S 255

typedef struct {
    certainty_t certainty; // never CERTAINTY_NAMED
    bool is_plausible;     // its size is about that of the truth
    bool needs_time;       // it is renewed so seldom that a longer run would tell more
    double quality;        // from 0 to 1: how often and how closely it was right
    double correlation;    // with the truth
    double coverage;       // the share of the run in which it came
    double ratio;          // the median of it over the truth
    double ready_s;
    double period_s; // NaN if it changed too seldom to tell
} following_t;

// The "subject" of a scenario, as JSON.
const char *following_subject(arena_t *arena);

// When to judge what has come, after a look at that time, or at 0.
double following_next_look_s(double time_s);

// What it sets a vital sign to at that time. For beats, that is their rate.
double following_truth(vital_t vital, double time_s);

// `readings` are a few a second at most, and leave out what stands for no reading.
following_t following_of_readings(arena_t *arena, vital_t vital, const series_t *readings,
                                  double end_s);

following_t following_of_beats(arena_t *arena, const series_t *events, const series_t *beats,
                               double end_s);

// The share of the numbers' variance that their place in the cycle explains, beyond what chance
// would. Each of the events marks a cycle.
double following_wave_share(const series_t *samples, const series_t *cycles);

// Until this time every vital sign is steady.
#define FOLLOWING_STEADY_S 21
