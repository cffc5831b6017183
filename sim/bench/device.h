// What is known of someone's firmware once it has been watched: what it needs around it, and where
// it reports which vital sign. `init` and `grade` both start from this.
#pragma once

#include "sim/json/json.h"

typedef enum {
    VITAL_RATE,
    VITAL_BEATS,
    VITAL_SPO2,
    VITAL_BREATH_RATE,
    VITAL_COUNT,
} vital_t;

typedef enum {
    CERTAINTY_NONE,    // nothing was found
    CERTAINTY_NAMED,   // it is called so or looks so, but did not move with the truth
    CERTAINTY_MOVES,   // it moved with the truth, but was often wrong
    CERTAINTY_FOLLOWS, // it was right, as the truth changed
} certainty_t;

typedef struct {
    certainty_t certainty;
    // Of the bench. For beats it has events. Otherwise it has readings, a few a second at most,
    // which keep coming while a number is shown and stop while the firmware says that it has none.
    const char *signal;
    const char *where; // such as: the number after "BPM:" on the serial port
    double ready_s;    // from power-up until it has settled on a steady subject
    double period_s;   // the usual time from one new value to the next; 0 for beats
} report_t;

typedef struct {
    const char *name; // of the project, fit for a file's name

    // A scenario without a subject, a duration or checks: the board with its sensor and probes, the
    // firmware, and the actions that get it going. Its paths are absolute.
    const json_t *bench;
    const char *setup; // such as: an Uno, with a pulse sensor on A1 and an LCD on D2 to D7
    report_t reports[VITAL_COUNT];

    // NULL if a report moves with the truth. Otherwise a few lines on what the firmware last
    // printed, where it is stuck or crashed, and what it was waiting for.
    const char *trouble;
    const char *echo; // the JSON of a probe for samples that it passes on as they are, or NULL
    double sample_hz; // how often it samples its sensor's analog pin; 0 if unknown
    bool has_sensor;  // the bench has one on the body
    bool has_no_vital_words; // its name, source, text and symbols speak of no vital sign
    bool has_crashed;
} device_t;

static inline bool device_reports_anything(const device_t *device)
{
    bool found = false;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        found |= device->reports[vital].certainty != CERTAINTY_NONE;
    }
    return found;
}
