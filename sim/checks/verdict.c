#include "sim/checks/verdict.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "models/units.h"
#include "sim/base/problem.h"

void verdict_expected(verdict_t *verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_append(verdict->expected, sizeof verdict->expected, format, arguments);
    va_end(arguments);
}

void verdict_measured(verdict_t *verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_append(verdict->measured, sizeof verdict->measured, format, arguments);
    va_end(arguments);
}

void verdict_expected_limits(verdict_t *verdict, double min, double max, const char *suffix)
{
    if (min == max) {
        verdict_expected(verdict, "exactly %.10g%s", min, suffix);
    } else if (isnan(max)) {
        verdict_expected(verdict, "at least %.10g%s", min, suffix);
    } else if (isnan(min)) {
        verdict_expected(verdict, "at most %.10g%s", max, suffix);
    } else {
        verdict_expected(verdict, "%.10g to %.10g%s", min, max, suffix);
    }
}

void verdict_margin(verdict_t *verdict, double value, double min, double max)
{
    double unit = min < max ? (max - min) / 2 : fabs(fmin(min, max));
    double inside = fmin(value - min, max - value);
    verdict->margin = fmin(verdict->margin, inside / (unit > 0 ? unit : 1));
}

window_text_t verdict_window(const verdict_t *verdict)
{
    window_text_t window;
    if (verdict->to_s > verdict->from_s) {
        snprintf(window.text, sizeof window.text, "from %.9g to %.9g s", verdict->from_s,
                 verdict->to_s);
    } else {
        snprintf(window.text, sizeof window.text, "from %.9g s on", verdict->from_s);
    }
    return window;
}

void verdict_figure(verdict_t *verdict, const char *name, double value)
{
    assert(verdict->figure_count < COUNT_OF(verdict->figures));
    figure_t *figure = &verdict->figures[verdict->figure_count++];
    snprintf(figure->name, sizeof figure->name, "%s", name);
    figure->value = value;
}

double verdict_figure_named(const verdict_t *verdict, const char *name)
{
    for (size_t i = 0; i < verdict->figure_count; i++) {
        if (strcmp(verdict->figures[i].name, name) == 0) {
            return verdict->figures[i].value;
        }
    }
    return NAN;
}
