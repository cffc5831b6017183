#include "sim/checks/errors.h"

#include <math.h>

bool error_limits_are_given(const error_limits_t *limits)
{
    return !(isnan(limits->max_mae) && isnan(limits->max_mae_pct) && isnan(limits->max_rms) &&
             isnan(limits->max_error) && isnan(limits->max_error_pct));
}

static double margin_below(double value, double limit)
{
    return (limit - value) / (limit > 0 ? limit : 1);
}

static double percent_off(double error, double truth)
{
    if (truth == 0) {
        return error == 0 ? 0 : 100;
    }
    return 100 * fabs(error / truth);
}

static double reading_margin(const error_limits_t *limits, double error, double truth)
{
    return fmax(margin_below(fabs(error), limits->max_error),
                margin_below(percent_off(error, truth), limits->max_error_pct));
}

bool error_is_beyond_limit(const error_limits_t *limits, double value, double truth)
{
    return reading_margin(limits, value - truth, truth) < 0;
}

void errors_add(errors_t *errors, const error_limits_t *limits, int64_t time_ns, double value,
                double truth, double weight)
{
    double error = value - truth, error_pct = percent_off(error, truth);
    errors->weight += weight;
    errors->sum += weight * error;
    errors->absolute_sum += weight * fabs(error);
    errors->squared_sum += weight * error * error;
    errors->relative_sum_pct += weight * error_pct;
    errors->largest = fmax(errors->largest, fabs(error));
    errors->largest_pct = fmax(errors->largest_pct, error_pct);
    errors->wrong_weight += error_is_beyond_limit(limits, value, truth) ? weight : 0;

    double rank =
        isnan(limits->max_error_pct) ? fabs(error) : -reading_margin(limits, error, truth);
    if (!errors->has_worst || rank > errors->worst_rank) {
        errors->has_worst = true;
        errors->worst_rank = rank;
        errors->worst_value = value;
        errors->worst_truth = truth;
        errors->worst_ns = time_ns;
    }
}

static double mean_of(const errors_t *errors, double sum)
{
    return errors->weight > 0 ? sum / errors->weight : NAN;
}

double errors_mae(const errors_t *errors)
{
    return mean_of(errors, errors->absolute_sum);
}

double errors_mae_pct(const errors_t *errors)
{
    return mean_of(errors, errors->relative_sum_pct);
}

double errors_rms(const errors_t *errors)
{
    return sqrt(mean_of(errors, errors->squared_sum));
}

double errors_wrong_pct(const errors_t *errors)
{
    return mean_of(errors, 100 * errors->wrong_weight);
}

static double worst_margin(const errors_t *errors, const error_limits_t *limits)
{
    return reading_margin(limits, errors->worst_value - errors->worst_truth, errors->worst_truth);
}

double errors_margin(const errors_t *errors, const error_limits_t *limits)
{
    double of_mean = fmax(margin_below(errors_mae(errors), limits->max_mae),
                          margin_below(errors_mae_pct(errors), limits->max_mae_pct));
    double of_rms = margin_below(errors_rms(errors), limits->max_rms);
    double of_each = isnan(limits->max_wrong_pct)
                         ? worst_margin(errors, limits)
                         : margin_below(errors_wrong_pct(errors), limits->max_wrong_pct);
    return errors->weight > 0 ? fmin(fmin(of_mean, of_rms), of_each) : NAN;
}

bool errors_have_outlier(const errors_t *errors, const error_limits_t *limits)
{
    return isnan(limits->max_wrong_pct) && errors->has_worst && worst_margin(errors, limits) < 0;
}
