// The MC68HC68T1's time counters, which count in BCD.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// In the order of their addresses. The alarm has the first three.
typedef enum {
    COUNTER_SECONDS,
    COUNTER_MINUTES,
    COUNTER_HOURS,
    COUNTER_WEEKDAY,
    COUNTER_DATE,
    COUNTER_MONTH,
    COUNTER_YEAR,
    COUNTER_COUNT,
} counter_id_t;

#define ALARM_LATCHES 3
#define TWELVE_HOURS 0x80U // in the hours

// The bits of the byte that this counter has.
uint8_t calendar_mask(counter_id_t counter, uint8_t byte);

// Whether counting could ever give this value.
bool calendar_is_valid(counter_id_t counter, uint8_t value);

// Adds a second. Returns the last counter that moved, of those up to the weekday.
counter_id_t calendar_tick(uint8_t counters[COUNTER_COUNT]);
