#include "tools/nirs-host/calendar.h"

#include <math.h>
#include <time.h>

#include "models/units.h"

#define DAY_S 86400.0
#define FIRST_YEAR 70 // two digits stand for 1970 to 2069
#define ALL_FIELDS 0x3F
#define NO_MATCH (-1)

// Enough to step through every value of every field, and to the next leap day.
#define MAX_SEARCH_STEPS 600

// After how long a stamp recurs, by its coarsest field.
static const double periods_s[TIME_FIELDS] = {36525 * DAY_S, 365 * DAY_S, 28 * DAY_S,
                                              DAY_S,         3600,        60};

static void split(time_t instant_s, int fields[TIME_FIELDS])
{
    struct tm parts = {0};
    gmtime_r(&instant_s, &parts);
    fields[TIME_YEAR] = parts.tm_year;
    fields[TIME_MONTH] = parts.tm_mon + 1;
    fields[TIME_DAY] = parts.tm_mday;
    fields[TIME_HOUR] = parts.tm_hour;
    fields[TIME_MINUTE] = parts.tm_min;
    fields[TIME_SECOND] = parts.tm_sec;
}

// The start of the next year, month, day, hour, minute or second.
static time_t next_unit_s(time_t instant_s, int unit)
{
    int fields[TIME_FIELDS];
    split(instant_s, fields);
    fields[unit]++;
    for (int finer = unit + 1; finer < TIME_FIELDS; finer++) {
        fields[finer] = finer <= TIME_DAY;
    }
    return timegm(&(struct tm){.tm_year = fields[TIME_YEAR],
                               .tm_mon = fields[TIME_MONTH] - 1,
                               .tm_mday = fields[TIME_DAY],
                               .tm_hour = fields[TIME_HOUR],
                               .tm_min = fields[TIME_MINUTE],
                               .tm_sec = fields[TIME_SECOND]});
}

// The coarsest field in which the instant differs from the stamp, or TIME_FIELDS.
static int first_difference(uint8_t mask, const uint8_t *stamp, time_t instant_s)
{
    int fields[TIME_FIELDS];
    split(instant_s, fields);
    for (int field = 0; field < TIME_FIELDS; field++) {
        int value = fields[field] % 100;
        if (mask & TIME_BIT(field) && *stamp++ != (value / 10 << 4 | value % 10)) {
            return field;
        }
    }
    return TIME_FIELDS;
}

static time_t first_match_s(uint8_t mask, const uint8_t *stamp, time_t from_s)
{
    for (int step = 0; step < MAX_SEARCH_STEPS; step++) {
        int field = first_difference(mask, stamp, from_s);
        if (field == TIME_FIELDS) {
            return from_s;
        }
        from_s = next_unit_s(from_s, field);
    }
    return NO_MATCH;
}

double calendar_instant_s(const uint8_t fields[TIME_FIELDS])
{
    time_t first_s = timegm(&(struct tm){.tm_year = FIRST_YEAR, .tm_mday = 1});
    time_t match_s = first_match_s(ALL_FIELDS, fields, first_s);
    return match_s == NO_MATCH ? NAN : (double)match_s;
}

double calendar_resolve_s(uint8_t mask, const uint8_t *stamp, double earliest_s, double expected_s)
{
    int coarsest = 0;
    while (coarsest < TIME_SECOND && !(mask & TIME_BIT(coarsest))) {
        coarsest++;
    }
    int finest = TIME_SECOND - __builtin_ctz(mask | TIME_BIT(TIME_YEAR));
    double from_s = fmax(earliest_s, expected_s - periods_s[coarsest] / 2);
    time_t match_s = first_match_s(mask, stamp, (time_t)from_s);
    if (match_s == NO_MATCH) {
        return NAN;
    }
    // Within the stamp's resolution, the script's pace knows better.
    return clamp(expected_s, (double)match_s, (double)next_unit_s(match_s, finest) - 1e-3);
}

date_t calendar_date(double instant_s)
{
    date_t date = {""};
    struct tm parts;
    if (!isnan(instant_s) && gmtime_r(&(time_t){(time_t)instant_s}, &parts)) {
        strftime(date.text, sizeof date.text, "%Y-%m-%dT%H:%M:%S", &parts);
    }
    return date;
}
