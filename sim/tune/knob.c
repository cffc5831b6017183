#include "sim/tune/knob.h"

#include <stdio.h>
#include <stdlib.h>

#include "sim/study/cases.h"

#define LOGARITHMIC_RATIO 100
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

knob_t knob_between(const char *path, double one_end, double other_end, double step)
{
    knob_t knob = {path, fmin(one_end, other_end), fmax(one_end, other_end), .step = step};
    knob.is_logarithmic = knob.min > 0 && knob.max >= LOGARITHMIC_RATIO * knob.min;
    if (step > 0) {
        knob.origin = knob.min;
    } else if (!knob.is_logarithmic) {
        knob.step = power_of_ten_below(rounded((knob.max - knob.min) / FEWEST_STEPS, 12));
    }
    return knob;
}

static double nearest_value(const knob_t *knob, double value)
{
    double nearest = rounded(value, SIGNIFICANT_DIGITS);
    if (knob->step > 0) {
        nearest = knob->origin + knob->step * round((value - knob->origin) / knob->step);
        // Binary fractions leave crumbs, as in 0.30000000000000004, or in -0.3 + 3 * 0.1.
        nearest = fabs(nearest) < 1e-6 * knob->step ? 0 : rounded(nearest, 15);
    }
    return fmin(fmax(nearest, knob->min), knob->max);
}

double knob_position(const knob_t *knob, double value)
{
    value = fmin(fmax(value, knob->min), knob->max);
    return knob->is_logarithmic ? log(value / knob->min) / log(knob->max / knob->min)
                                : (value - knob->min) / (knob->max - knob->min);
}

double knob_value(const knob_t *knob, double position)
{
    if (position <= 0 || position >= 1) {
        return position <= 0 ? knob->min : knob->max;
    }
    return nearest_value(knob, knob->is_logarithmic
                                   ? knob->min * pow(knob->max / knob->min, position)
                                   : knob->min + position * (knob->max - knob->min));
}

double knob_next(const knob_t *knob, double value, int direction)
{
    double nearest = nearest_value(knob, value);
    if ((nearest - value) * direction > 0) {
        return nearest; // from an end that lies between two steps
    }
    double step = knob->step;
    if (step == 0) {
        // From 1 the next values are 1.01 and 0.999.
        step = power_of_ten_below(value * (1 + direction * 1e-9)) / pow(10, SIGNIFICANT_DIGITS - 1);
    }
    // A whole step from such an end could jump over its neighbour.
    return nearest_value(knob, value + direction * 0.501 * step);
}

scenario_request_t request_with_setting(arena_t *arena, scenario_request_t request,
                                        const knob_t *knobs, size_t count, const setting_t *setting)
{
    override_t overrides[MAX_KNOBS];
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(setting->values[i])) {
            overrides[used++] = (override_t){
                "--vary", knobs[i].path, .value = arena_printf(arena, "%.15g", setting->values[i])};
        }
    }
    return request_with(arena, request, overrides, used);
}
