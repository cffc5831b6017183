// Numbers and times as people and their programs write them. Long doubles keep the fractions of a
// time that counts from 1970.
#pragma once

#include "sim/recording/recording.h"

// In any case. The words end with NULL.
bool spelling_is_among(const char *word, const char *const *words);

// An empty cell, NaN, or the like.
bool spelling_is_missing(const char *text);

// What stands where a number was meant: infinity, a spreadsheet's error, or full-width digits.
bool spelling_is_failed_number(const char *text);

// The decimal mark that the text proves. "1,234" and "12" prove none.
decimal_t spelling_decimal(const char *text);

// The mark that is not the decimal one may group thousands.
bool spelling_number(const char *text, decimal_t decimal, long double *number);

typedef enum {
    STAMP_NONE,
    STAMP_CLOCK, // h:mm:ss.fff or m:ss.fff
    STAMP_DATE,  // year first, then a clock and perhaps its zone
} stamp_t;

stamp_t spelling_stamp(const char *text, long double *time_s);

// A number with either decimal mark, or a stamp.
bool spelling_is_numeric(const char *text);

// TIME_UNIT_AUTO if the word is none.
time_unit_t spelling_time_unit(const char *word);
