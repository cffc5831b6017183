// An oscillator that runs fast or slow keeps a time of its own.
#pragma once

#include <stdint.h>

typedef struct {
    double gain; // own time less true time, as a share of the true
    double lead; // the same, as a share of its own
} drift_t;

static inline drift_t drift_of(double error_ppm)
{
    return (drift_t){error_ppm / 1e6, error_ppm / (1e6 + error_ppm)};
}

static inline int64_t drift_true_ns(const drift_t *drift, int64_t own_ns)
{
    return own_ns - (int64_t)((double)own_ns * drift->lead);
}

// The first own time that falls at or after the true one.
static inline int64_t drift_own_ns(const drift_t *drift, int64_t true_ns)
{
    if (drift->gain == 0) {
        return true_ns;
    }
    int64_t own_ns = true_ns + (int64_t)((double)true_ns * drift->gain) - 2;
    while (drift_true_ns(drift, own_ns) < true_ns) {
        own_ns++;
    }
    return own_ns;
}
