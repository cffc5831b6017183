// The logger's clock. Instants are seconds from 1970 in whatever zone it was set to.
#pragma once

#include "firmware/nirs-logger/format/script.h"

// Fields are BCD. NaN if they are no date.
double calendar_instant_s(const uint8_t fields[TIME_FIELDS]);

// When the clock showed the fields that `mask` chooses: near `expected_s`, and not before
// `earliest_s`. So a time of day finds its date. NaN if they are no time.
double calendar_resolve_s(uint8_t mask, const uint8_t *stamp, double earliest_s, double expected_s);

// As 1999-11-22T10:30:00.
typedef struct {
    char text[32];
} date_t;
date_t calendar_date(double instant_s);
