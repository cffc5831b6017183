#include "sim/parts/mc68hc68t1/calendar.h"

#define PM 0x20U
#define HOUR_OF_TWELVE 0x1FU

static const struct {
    uint8_t bits, first, last;
} ranges[COUNTER_COUNT] = {
    {0x7F, 0, 0x59}, {0x7F, 0, 0x59}, {0xBF, 0, 0x23}, {0x07, 1, 7},
    {0x3F, 1, 0x31}, {0x1F, 1, 0x12}, {0xFF, 0, 0x99},
};

uint8_t calendar_mask(counter_id_t counter, uint8_t byte)
{
    return byte & ranges[counter].bits;
}

static bool is_bcd_within(unsigned value, unsigned first, unsigned last)
{
    return value % 16 <= 9 && value >= first && value <= last;
}

bool calendar_is_valid(counter_id_t counter, uint8_t value)
{
    return counter == COUNTER_HOURS && (value & TWELVE_HOURS)
               ? is_bcd_within(value & HOUR_OF_TWELVE, 1, 0x12)
               : is_bcd_within(value, ranges[counter].first, ranges[counter].last);
}

// Returns whether it carries.
static bool count(uint8_t *value, uint8_t first, uint8_t last)
{
    bool carries = *value >= last;
    if (carries) {
        *value = first;
    } else {
        *value = (uint8_t)((*value % 16 >= 9 ? *value | 0x0F : *value) + 1);
    }
    return carries;
}

static bool count_plainly(uint8_t *counters, counter_id_t counter)
{
    return count(&counters[counter], ranges[counter].first, ranges[counter].last);
}

static bool count_hours(uint8_t *counters)
{
    uint8_t hours = counters[COUNTER_HOURS];
    if (!(hours & TWELVE_HOURS)) {
        return count_plainly(counters, COUNTER_HOURS);
    }
    uint8_t hour = hours & HOUR_OF_TWELVE;
    count(&hour, 1, 0x12);
    unsigned half = (hours & PM) ^ (hour == 0x12 ? PM : 0);
    counters[COUNTER_HOURS] = (uint8_t)(TWELVE_HOURS | half | hour);
    return hour == 0x12 && !half;
}

static uint8_t last_date(const uint8_t *counters)
{
    unsigned year = counters[COUNTER_YEAR] / 16 * 10U + counters[COUNTER_YEAR] % 16;
    switch (counters[COUNTER_MONTH]) {
    case 0x02:
        return year % 4 == 0 ? 0x29 : 0x28;
    case 0x04:
    case 0x06:
    case 0x09:
    case 0x11:
        return 0x30;
    default:
        return 0x31;
    }
}

counter_id_t calendar_tick(uint8_t counters[COUNTER_COUNT])
{
    if (!count_plainly(counters, COUNTER_SECONDS)) {
        return COUNTER_SECONDS;
    }
    if (!count_plainly(counters, COUNTER_MINUTES)) {
        return COUNTER_MINUTES;
    }
    if (!count_hours(counters)) {
        return COUNTER_HOURS;
    }
    count_plainly(counters, COUNTER_WEEKDAY);
    if (count(&counters[COUNTER_DATE], 1, last_date(counters)) &&
        count_plainly(counters, COUNTER_MONTH)) {
        count_plainly(counters, COUNTER_YEAR);
    }
    return COUNTER_WEEKDAY;
}
