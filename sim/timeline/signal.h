// What a signal is. Its level and its place in the graph of blocks are private to the timeline.
#pragma once

#include "models/field.h"

typedef enum {
    SIGNAL_LEVEL,    // has a value at every instant
    SIGNAL_SWITCH,   // 0 or 1; its rising edges are its events
    SIGNAL_VARIABLE, // holds a value, NaN at first; each change is an event
    SIGNAL_READING,  // events that each bring a value, or NaN if it was not a number
    SIGNAL_EVENT,    // bare instants
    SIGNAL_TEXT,     // lines; each is an event
} signal_kind_t;

typedef enum {
    ROLE_NONE,
    ROLE_PIN,         // the switch of a pin, which as a source gives its voltage
    ROLE_SERIAL_PORT, // the lines that a USART sends
    ROLE_TRUTH,       // of the body, or what a check compares with
} signal_role_t;

// Where a signal is left out unless it is asked for by name. These are bits.
typedef enum {
    FROM_LOG = 1,
    FROM_CSV = 2,
    FROM_VCD = 4,
    FROM_EXPORTS = FROM_LOG | FROM_CSV | FROM_VCD,
    FROM_PLOTS = 8,
} hiding_t;

typedef struct {
    const char *name; // NULL if only its owner uses it
    const char *unit;
    const char *help;
    signal_kind_t kind;
    signal_role_t role;
    unsigned hidden; // of hiding_t
    double high_v;   // only of a pin: the supply of its chip
    // Only of a display, each of whose lines is a whole picture: what it shows before the first.
    const char *blank_picture;
} signal_t;

// How a reading sums up the run from time 0 through its own instant, if it does.
typedef enum {
    ACCRUAL_NONE,
    ACCRUAL_SUM,
    ACCRUAL_MEAN,
    ACCRUAL_INVERSE_MEAN, // a constant over a mean
} accrual_t;

// What a check must know to judge a signal's values. The ids are NO_SIGNAL unless they apply.
typedef struct {
    accrual_t accrual;
    signal_id_t paused_by; // it is a rate that is really 0 while this switch is on
    signal_id_t rate_of;   // it is 60 over the latest interval between these events
    const char *silence;   // why nothing has happened on it yet, if that is known
} meaning_t;
