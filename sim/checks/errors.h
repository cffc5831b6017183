// The errors of readings against their truth, and the limits that a `tracks` check puts on them.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// NaN is no limit. Where a limit is given both ways, the one that allows more counts.
typedef struct {
    double max_mae, max_mae_pct;
    double max_rms;
    double max_error, max_error_pct;
    double max_wrong_pct; // the share of readings that may break those two
} error_limits_t;

// Begins the field of one, in a check that has them as `limits`.
#define ERROR_LIMIT(type, key)                                                                     \
    .name = #key, .offset = offsetof(type, limits.key), .kind = FIELD_NUMBER, .fallback = NAN

// Zero-initialise it.
typedef struct {
    double weight, sum, absolute_sum, squared_sum, relative_sum_pct;
    double largest, largest_pct;
    double wrong_weight; // of the readings beyond the limit of one error

    // The reading that is nearest to its limit, or furthest beyond it.
    bool has_worst;
    double worst_rank, worst_value, worst_truth;
    int64_t worst_ns;
} errors_t;

bool error_limits_are_given(const error_limits_t *limits);

bool error_is_beyond_limit(const error_limits_t *limits, double value, double truth);

// Where the truth is 0, any other value is 100 % off.
void errors_add(errors_t *errors, const error_limits_t *limits, int64_t time_ns, double value,
                double truth, double weight);

// These are NaN without data.
double errors_mae(const errors_t *errors);
double errors_mae_pct(const errors_t *errors);
double errors_rms(const errors_t *errors);
double errors_wrong_pct(const errors_t *errors);

// How far inside all limits they are, as verdict_margin() scales it; NaN if there is none.
double errors_margin(const errors_t *errors, const error_limits_t *limits);

// Whether one reading has broken its limit, and no later ones can mend that.
bool errors_have_outlier(const errors_t *errors, const error_limits_t *limits);
