#include "sim/tune/parameter.h"

#include <stdio.h>
#include <stdlib.h>

#include "sim/study/factor.h"

#include "sim/study/cases.h"

#define FEWEST_STEPS 100
#define SIGNIFICANT_DIGITS 3

static double rounded(double value, int digits)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value);
    return strtod(text, NULL) + 0.0; // no negative zero
}

static double power_of_ten_below(double value)
{
    return pow(10, floor(log10(value)));
}

parameter_t parameter_between(const char *path, double one_end, double other_end, double step)
{
    parameter_t parameter = {path, fmin(one_end, other_end), fmax(one_end, other_end),
                             .step = step};
    parameter.is_logarithmic = suits_a_log_scale(parameter.min, parameter.max);
    if (step > 0) {
        parameter.origin = parameter.min;
    } else if (!parameter.is_logarithmic) {
        parameter.step =
            power_of_ten_below(rounded((parameter.max - parameter.min) / FEWEST_STEPS, 12));
    }
    return parameter;
}

static int by_value(const void *one, const void *other)
{
    double difference = *(const double *)one - *(const double *)other;
    return (difference > 0) - (difference < 0);
}

parameter_t parameter_among(const char *path, double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
    return (parameter_t){path, values[0], values[count - 1], .listed = values,
                         .listed_count = count};
}

// Of the first listed value that is not below this one, or else of the last.
static size_t index_of(const parameter_t *parameter, double value)
{
    size_t index = 0;
    while (index + 1 < parameter->listed_count && parameter->listed[index] < value) {
        index++;
    }
    return index;
}

static double nearest_value(const parameter_t *parameter, double value)
{
    double nearest = rounded(value, SIGNIFICANT_DIGITS);
    if (parameter->step > 0) {
        nearest = parameter->origin +
                  parameter->step * round((value - parameter->origin) / parameter->step);
        // Binary fractions leave rounding errors, as in 0.30000000000000004, or in -0.3 + 3 * 0.1.
        nearest = fabs(nearest) < 1e-6 * parameter->step ? 0 : rounded(nearest, 15);
    }
    return fmin(fmax(nearest, parameter->min), parameter->max);
}

double parameter_position(const parameter_t *parameter, double value)
{
    if (parameter->listed) { // each has an equal share of the scale
        return ((double)index_of(parameter, value) + 0.5) / (double)parameter->listed_count;
    }
    value = fmin(fmax(value, parameter->min), parameter->max);
    return parameter->is_logarithmic
               ? log(value / parameter->min) / log(parameter->max / parameter->min)
               : (value - parameter->min) / (parameter->max - parameter->min);
}

double parameter_value(const parameter_t *parameter, double position)
{
    if (position <= 0 || position >= 1) {
        return position <= 0 ? parameter->min : parameter->max;
    }
    if (parameter->listed) {
        return parameter->listed[(size_t)(position * (double)parameter->listed_count)];
    }
    return nearest_value(parameter,
                         parameter->is_logarithmic
                             ? parameter->min * pow(parameter->max / parameter->min, position)
                             : parameter->min + position * (parameter->max - parameter->min));
}

double parameter_next(const parameter_t *parameter, double value, int direction)
{
    if (parameter->listed) {
        double index = (double)index_of(parameter, value) + direction;
        return parameter->listed[(size_t)clamp(index, 0, (double)parameter->listed_count - 1)];
    }
    double nearest = nearest_value(parameter, value);
    if ((nearest - value) * direction > 0) {
        return nearest; // from an end that lies between two steps
    }
    double step = parameter->step;
    if (step == 0) {
        // From 1 the next values are 1.01 and 0.999.
        step = power_of_ten_below(value * (1 + direction * 1e-9)) / pow(10, SIGNIFICANT_DIGITS - 1);
    }
    // A whole step from such an end could jump over its neighbour.
    return nearest_value(parameter, value + direction * 0.501 * step);
}

scenario_request_t request_with_setting(arena_t *arena, scenario_request_t request,
                                        const parameter_t *parameters, size_t count,
                                        const setting_t *setting)
{
    override_t overrides[MAX_PARAMETERS];
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(setting->values[i])) {
            overrides[used++] =
                (override_t){"--vary", parameters[i].path,
                             .value = arena_printf(arena, "%.15g", setting->values[i])};
        }
    }
    return request_with(arena, request, overrides, used);
}
