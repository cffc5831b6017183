#include "sim/recording/spelling.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define DIGITS "0123456789"
#define LONGEST_NUMBER 80

bool spelling_is_among(const char *word, const char *const *words)
{
    while (*words && strcasecmp(word, *words) != 0) {
        words++;
    }
    return *words != NULL;
}

bool spelling_is_missing(const char *text)
{
    static const char *const words[] = {"",     "nan", "-nan", "na", "n/a", "#n/a", "null",
                                        "none", "-",   "--",   "?",  ".",   NULL};
    return !isdigit((unsigned char)*text) && spelling_is_among(text, words);
}

bool spelling_is_failed_number(const char *text)
{
    static const char *const words[] = {"inf", "infinity", "ovf", "\u221E", NULL};
    return spelling_is_among(text + (*text == '-'), words) || (*text == '#' && strchr(text, '!')) ||
           (strncmp(text, "\uFF10", 3) >= 0 && strncmp(text, "\uFF19", 3) <= 0);
}

static bool skip(const char **text, const char *part)
{
    bool is_there = **text == *part && strncmp(*text, part, strlen(part)) == 0;
    *text += is_there ? strlen(part) : 0;
    return is_there;
}

static bool skip_group_mark(const char **text, decimal_t decimal)
{
    const char *at = *text;
    bool is_mark = skip(&at, decimal == DECIMAL_COMMA ? "." : ",") || skip(&at, " ") ||
                   skip(&at, "'") || skip(&at, "\u00A0") || skip(&at, "\u202F") ||
                   skip(&at, "\u2019");
    bool is_group = is_mark && strspn(at, DIGITS) == 3;
    *text = is_group ? at : *text;
    return is_group;
}

static size_t copy_digits(const char **text, char **out)
{
    size_t count = strspn(*text, DIGITS);
    *out = mempcpy(*out, *text, count);
    *text += count;
    return count;
}

// Respells it as C does, which also keeps "inf" and "0x10" from strtold.
static bool respell(const char *text, decimal_t decimal, char *out)
{
    if (skip(&text, "-") || skip(&text, "\u2212")) {
        *out++ = '-';
    } else {
        skip(&text, "+");
    }
    bool may_group = *text != '0';
    size_t digits = copy_digits(&text, &out);
    while (may_group && digits >= 1 && digits <= 3 && skip_group_mark(&text, decimal)) {
        copy_digits(&text, &out);
    }
    if (skip(&text, decimal == DECIMAL_COMMA ? "," : ".")) {
        *out++ = '.';
        size_t places = copy_digits(&text, &out);
        if (decimal == DECIMAL_COMMA && places == 0) {
            return false;
        }
        digits += places;
    }
    if (skip(&text, "e") || skip(&text, "E")) {
        *out++ = 'e';
        if (*text == '-' || *text == '+') {
            *out++ = *text++;
        }
        digits *= copy_digits(&text, &out) > 0;
    }
    *out = '\0';
    return digits > 0 && *text == '\0';
}

bool spelling_number(const char *text, decimal_t decimal, long double *number)
{
    char plain[LONGEST_NUMBER + 1];
    if (strlen(text) > LONGEST_NUMBER || !respell(text, decimal, plain)) {
        return false;
    }
    *number = strtold(plain, NULL);
    return fabsl(*number) <= MAX_SAMPLE_VALUE;
}

decimal_t spelling_decimal(const char *text)
{
    long double number;
    bool suits_point = spelling_number(text, DECIMAL_POINT, &number);
    if (suits_point == spelling_number(text, DECIMAL_COMMA, &number)) {
        return DECIMAL_AUTO;
    }
    return suits_point ? DECIMAL_POINT : DECIMAL_COMMA;
}

// -1 unless there are from one to `most` digits.
static int read_digits(const char **text, size_t most)
{
    size_t count = strspn(*text, DIGITS);
    int number = count >= 1 && count <= most ? (int)strtol(*text, NULL, 10) : -1;
    *text += count;
    return number;
}

static bool read_clock(const char **text, long double *time_s)
{
    int parts = 1;
    *time_s = read_digits(text, 6);
    for (; *time_s >= 0 && parts < 3 && skip(text, ":"); parts++) {
        int part = read_digits(text, 2);
        *time_s = part < 0 || part > 60 ? -1 : *time_s * 60 + part;
    }
    if (parts < 2 || *time_s < 0) {
        return false;
    }
    if (skip(text, ".") || skip(text, ",")) {
        long double place_s = 1;
        for (; isdigit((unsigned char)**text); ++*text) {
            place_s /= 10;
            *time_s += (**text - '0') * place_s;
        }
    }
    return true;
}

static bool read_date(const char **text, long double *time_s)
{
    struct tm date = {.tm_year = read_digits(text, 4) - 1900};
    const char mark[] = {**text, '\0'};
    if (date.tm_year < 0 || !*mark || !strchr("-/.", *mark) || !skip(text, mark)) {
        return false;
    }
    date.tm_mon = read_digits(text, 2) - 1;
    date.tm_mday = skip(text, mark) ? read_digits(text, 2) : 0;
    if (date.tm_mon < 0 || date.tm_mon > 11 || date.tm_mday < 1 || date.tm_mday > 31) {
        return false;
    }
    *time_s = timegm(&date);
    return skip(text, "T") || skip(text, " ");
}

// How far the zone is ahead of UTC.
static int read_zone_s(const char **text)
{
    skip(text, " ");
    int sign = skip(text, "+") ? 1 : -skip(text, "-");
    if (sign == 0) {
        (void)(skip(text, "Z") || skip(text, "UTC"));
        return 0;
    }
    bool is_compact = strspn(*text, DIGITS) == 4;
    int first = read_digits(text, 4);
    int minutes = is_compact ? first / 100 * 60 + first % 100 : first * 60;
    return sign * 60 * (minutes + (skip(text, ":") ? read_digits(text, 2) : 0));
}

stamp_t spelling_stamp(const char *text, long double *time_s)
{
    const char *clock = text;
    long double day_s = 0;
    if (!read_date(&clock, &day_s)) {
        return read_clock(&text, time_s) && !*text ? STAMP_CLOCK : STAMP_NONE;
    }
    const char *start = clock;
    if (!read_clock(&clock, time_s)) {
        return STAMP_NONE;
    }
    bool lacks_seconds = clock - start <= (ptrdiff_t)strlen("hh:mm");
    *time_s = day_s + *time_s * (lacks_seconds ? 60 : 1) - read_zone_s(&clock);
    return *clock ? STAMP_NONE : STAMP_DATE;
}

// Such as 01/02/2024 10:00, which cannot be read, as the day may come first or second.
static bool is_local_stamp(const char *text)
{
    size_t date_length = strspn(text, DIGITS "/.-");
    const char *clock = text + date_length;
    long double time_s;
    return date_length >= strlen("1/2/24") && skip(&clock, " ") && read_clock(&clock, &time_s) &&
           (!*clock || strcmp(clock, " AM") == 0 || strcmp(clock, " PM") == 0);
}

bool spelling_is_numeric(const char *text)
{
    long double number;
    return spelling_number(text, DECIMAL_POINT, &number) ||
           spelling_number(text, DECIMAL_COMMA, &number) || spelling_stamp(text, &number) ||
           is_local_stamp(text);
}

time_unit_t spelling_time_unit(const char *word)
{
    static const char *const words[][8] = {
        [TIME_UNIT_S] = {"s", "sec", "secs", "second", "seconds"},
        [TIME_UNIT_MS] = {"ms", "msec", "millis", "millisecond", "milliseconds"},
        [TIME_UNIT_US] = {"us", "\u00B5s", "\u03BCs", "usec", "micros", "microseconds"},
        [TIME_UNIT_NS] = {"ns", "nsec", "nanos", "nanoseconds"},
        [TIME_UNIT_MIN] = {"min", "mins", "minutes"},
    };
    for (size_t unit = TIME_UNIT_S; unit < COUNT_OF(words); unit++) {
        if (spelling_is_among(word, words[unit])) {
            return (time_unit_t)unit;
        }
    }
    return TIME_UNIT_AUTO;
}
