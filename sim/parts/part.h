// A part is a digital device beside the chip: a display, a memory, a sensor module. A new one is a
// file that defines a part_type_t, and a line in part.c.
//
// Unlike a block, a part is never stepped ahead on a copy, so it may act on the run. It reaches the
// buses through `mcu`, with sim/mcu/devices.h.
#pragma once

#include "sim/run/power_meter.h"
#include "sim/run/rig.h"

typedef struct part part_t;

typedef struct {
    const char *name;
    const char *help;
    const field_t *fields;
    const signal_t *outputs; // each becomes PART.NAME, or PART for ""; ends with an empty row
    size_t size;             // of the struct that holds its fields and its state

    // Each is optional.
    // Joins the buses and sets the state, which starts zeroed. Signals have no levels yet.
    bool (*attach)(part_t *part, problem_t *problem);
    // Comes at time 0, and then at the time that it returns, which is later or NEVER_NS. The
    // processor stands still meanwhile.
    int64_t (*wake)(part_t *part, int64_t now_ns);
    // Something happened on any signal that is not a level, such as an edge on a pin.
    void (*changed)(part_t *part, const change_t *change);
    // The supply goes, or comes back. Meanwhile `wake` and `changed` do not come.
    void (*powered)(part_t *part, bool is_powered, int64_t time_ns);
} part_type_t;

struct part {
    const part_type_t *type;
    const char *name; // without its node's
    void *self;       // the type's struct
    uint64_t seed;    // of its own random stream
    timeline_t *timeline;
    rig_t *rig;
    node_t *node;
    mcu_t *mcu;
    consumer_t *consumer;
    signal_id_t first_output; // the rest follow in order
    int64_t wake_ns;          // a callback may bring it forward; it holds from the next step
    mcu_memory_t memory;      // `attach` sets it if images can be loaded into the part, and saved
    uint32_t warned;          // a bit for each subject
};

// Ends with NULL.
extern const part_type_t *const part_catalog[];

// Adds the signals of a new part, so that they can be named before its fields are read.
part_t *part_create(node_t *node, const part_type_t *type, const char *name);

// Call it once the fields and the seed are stored.
bool part_attach(part_t *part, problem_t *problem);

// The rest are for a part's callbacks, those of a bus included. They act at the callback's time.

double part_level(const part_t *part, signal_id_t source, int64_t time_ns);
bool part_is_on(const part_t *part, signal_id_t source, int64_t time_ns);

// `output` is an index into the type's outputs. A variable or a switch reports only its changes.
void part_publish(const part_t *part, int output, int64_t time_ns, double value);
void part_publish_line(const part_t *part, int output, int64_t time_ns, const char *line);

// From now on it draws this from the supply; at first, nothing. `attach` may call it for time 0. It
// need not mind a power cut, through which it counts as drawing nothing.
void part_draw(const part_t *part, int64_t time_ns, double current_ma);

// Whether the firmware drives the pin high, and whether this change is an edge of that.
bool part_pin_is_high(const part_t *part, int pin);
bool part_is_edge(const part_t *part, int pin, const change_t *change);

// The pin's signal, which logs leave out from now on, since its edges would swamp them.
signal_id_t part_claim_pin(const part_t *part, int pin);

// NaN lets go. The chip sees it at once after `wake`, and otherwise from the next step.
void part_drive_pin(const part_t *part, int pin, double voltage_v);

// The same, but seen at once. Only in `wake`, or in answer to a pin's edge or a bus's byte.
void part_answer_on_pin(const part_t *part, int pin, double voltage_v);

// Tells the user of something that the firmware does wrong, with the time and the part's name.
void part_warn(const part_t *part, int64_t time_ns, const char *format, ...) PRINTF_LIKE(3);

// True once for each subject, which is a number of the part's own below 32.
bool part_is_first_warning(part_t *part, unsigned subject);

// Sends as 8N1, from `wake` only. A device talks whether or not anyone listens, so while the
// receiver is off the bytes are dropped without a warning, and RXD stays still.
void part_send_serial(const part_t *part, int port, const uint8_t *bytes, size_t count,
                      uint32_t baud);
