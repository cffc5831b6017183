// The named signals of a run, the blocks that compute some of them, and whoever listens.
//
// Blocks are stepped on a fixed grid, at their own deadlines, and when the firmware changes a pin
// that feeds one, unless that block takes the edges by itself. A level between two steps is
// computed on a copy of their state, so looking at a signal never changes the run.
#pragma once

#include "models/block.h"
#include "sim/base/arena.h"
#include "sim/base/warnings.h"

#define MAX_SIGNALS 20480

// Levels stay within this, so that no chain of blocks can reach infinity.
#define MAX_LEVEL 1e30

typedef enum {
    SIGNAL_LEVEL,    // has a value at every instant
    SIGNAL_SWITCH,   // 0 or 1; its rising edges are its events
    SIGNAL_VARIABLE, // holds a value, NaN at first; each change is an event
    SIGNAL_READING,  // events that each bring a value, or NaN if it was not a number
    SIGNAL_EVENT,    // bare instants
    SIGNAL_TEXT,     // lines; each is an event
} signal_kind_t;

// How a reading sums up the run from time 0 through its own instant, if it does.
typedef enum {
    ACCRUAL_NONE,
    ACCRUAL_SUM,
    ACCRUAL_MEAN,
    ACCRUAL_INVERSE_MEAN, // a constant over a mean
} accrual_t;

typedef struct {
    const char *name; // NULL if only its owner uses it
    const char *unit;
    const char *help;
    signal_kind_t kind;
    const char *silence; // why nothing has happened on it yet, if that is known
    bool unlogged;       // too frequent for a log that did not ask for it
    bool is_pin;         // the switch of a pin, which as a source gives its voltage
    bool is_serial_port; // the lines that a USART sends
    bool is_serial_pin;  // TXD, whose edges would swamp a log
    bool is_probed;      // a pin that a probe or a display shows under another name
    bool is_truth;       // of the body, or what a check compares with
    bool is_constant;    // a number that was given as one
    bool feeds_blocks;   // so a change must be stepped to
    bool is_wanted;      // something other than a block will ask for its level
    bool is_forced;      // an action may take the place of its block
    bool can_pause;      // a rate that is really 0 while the switch `paused_by` is on
    signal_id_t paused_by;
    bool is_rate_of_events; // per minute: 60 over the latest interval between events of `rate_of`
    signal_id_t rate_of;
    double high_v; // only of a pin: the supply of its chip
    // Only of a display, each of whose lines is a whole picture: what it shows before the first.
    const char *blank_picture;
    accrual_t accrual;
} signal_t;

// Something happened on a signal that is not a level.
typedef struct {
    signal_id_t signal;
    int64_t time_ns;
    double value;     // 1 for a bare event or a line
    const char *line; // NULL unless the signal is text
    bool is_event;    // false for a falling edge, a variable's first value, an unfinished line
    bool is_initial;  // a switch of the models that is on from the start; no event either
} change_t;

// Every callback is optional.
typedef struct {
    void *context;
    void (*changed)(void *context, const change_t *change);
    // The blocks have been stepped to this time.
    void (*stepped)(void *context, int64_t time_ns);
    // This is the last chance to ask for levels at times before `end_ns`.
    void (*passing)(void *context, int64_t end_ns);
} listener_t;

// A block in its place.
typedef struct {
    const block_type_t *type;
    const void *settings;
    signal_id_t output; // the type's `more_outputs` have the ids that follow
    uint64_t seed;
    double min, max;   // the output is held within these, with a warning
    const char *place; // names it in that warning
} block_t;

typedef struct timeline timeline_t;

// Building. Blocks are stepped in the order in which they are added, so inputs must come first.
timeline_t *timeline_create(arena_t *arena, int64_t grid_ns, warnings_t *warnings);
bool timeline_is_full(const timeline_t *timeline);
signal_id_t timeline_add_signal(timeline_t *timeline, signal_t signal);
signal_id_t timeline_add_constant(timeline_t *timeline, double value, const char *unit);
void timeline_add_block(timeline_t *timeline, block_t block);
void timeline_listen(timeline_t *timeline, listener_t listener);
// Its `changed` hears of this signal alone, after those who listen to all.
void timeline_follow(timeline_t *timeline, signal_id_t signal, listener_t listener);

// Signals have the ids from 0 to below the count.
signal_id_t timeline_signal_count(const timeline_t *timeline);
signal_t *timeline_signal(timeline_t *timeline, signal_id_t signal);
signal_id_t timeline_find(const timeline_t *timeline, const char *name);

// NULL unless the signal is a block's main output.
const block_t *timeline_block_of(const timeline_t *timeline, signal_id_t signal);

// Promises that timeline_level() is asked only about signals that are marked as wanted by the
// start, so that blocks which none of them needs can be left out. That changes no result.
void timeline_skip_unwanted(timeline_t *timeline);

// Computes every block at every step, whatever is promised above.
void timeline_skip_nothing(timeline_t *timeline);

// Whether the signal, or any that is computed from it, is wanted.
bool timeline_leads_to_wanted(const timeline_t *timeline, signal_id_t signal);

// Of a signal that is a constant.
double timeline_constant(const timeline_t *timeline, signal_id_t signal);

// Running. Times must not go backwards.
void timeline_start(timeline_t *timeline);
int64_t timeline_grid_ns(const timeline_t *timeline);
int64_t timeline_next_step_ns(const timeline_t *timeline);
void timeline_advance(timeline_t *timeline, int64_t time_ns);

// The level at a time that the timeline has advanced to, and not yet stepped past.
double timeline_level(timeline_t *timeline, signal_id_t signal, int64_t time_ns);

// Advance to the time, and report what the firmware did then.
void timeline_set(timeline_t *timeline, signal_id_t signal, int64_t time_ns, double value);
void timeline_write_line(timeline_t *timeline, signal_id_t signal, int64_t time_ns,
                         const char *line, bool is_finished);

// Takes the place of a block's output: a straight line between two points, and level after it.
typedef struct {
    int64_t start_ns, end_ns;
    double from, to;
} forcing_t;

// Forces a block's output from this time on, or with NULL frees it. The block itself runs on.
void timeline_force(timeline_t *timeline, signal_id_t signal, int64_t time_ns,
                    const forcing_t *forcing);
