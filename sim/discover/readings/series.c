#include "sim/discover/readings/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void series_add(arena_t *arena, series_t *series, entry_t entry)
{
    if (series->count == series->capacity) {
        series->capacity = 2 * series->capacity + 32;
        entry_t *items = ARENA_ARRAY(arena, entry_t, series->capacity);
        if (series->count > 0) {
            memcpy(items, series->items, series->count * sizeof *items);
        }
        series->items = items;
    }
    series->items[series->count++] = entry;
}

static int compare(const void *one, const void *other)
{
    double left = *(const double *)one, right = *(const double *)other;
    return (left > right) - (left < right);
}

static double quantile(double *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, compare);
    return count > 0 ? values[(size_t)(share * (double)(count - 1) + 0.5)] : NAN;
}

double series_quantile(arena_t *arena, const series_t *series, double share)
{
    double *values = ARENA_ARRAY(arena, double, series->count);
    for (size_t i = 0; i < series->count; i++) {
        values[i] = series->items[i].value;
    }
    return quantile(values, series->count, share);
}

double series_gap_s(arena_t *arena, const series_t *series, double share)
{
    double *gaps_s = ARENA_ARRAY(arena, double, series->count);
    size_t count = 0;
    for (; count + 1 < series->count; count++) {
        gaps_s[count] = series->items[count + 1].time_s - series->items[count].time_s;
    }
    return quantile(gaps_s, count, share);
}
