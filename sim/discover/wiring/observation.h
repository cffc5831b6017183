// One run of a bench, with a record of what the firmware does to its pins, buses and text outputs.
#pragma once

#include "sim/bench/bench.h"
#include "sim/buses/twi_monitor.h"
#include "sim/mcu/watch.h"

// Of each pin and each TWI device, only the start is kept. That is where parts are set up.
#define MAX_EDGES 4096
#define MAX_TWI_BYTES 4096
#define TWI_FIRST_BYTE 0x100U

// Begins the name of a part that only acknowledges, in place of one that the rig lacks.
#define STAND_IN "stand_in"

#define MAX_WATCHED_TEXTS 12
#define MAX_KNOWN_LINES 16
#define LONGEST_WATCH_S 150

// Use is counted in slots, since a waiting loop that is skipped has no true count.
#define SLOT_NS (NS_PER_S / 10)

typedef struct {
    int64_t first_ns, last_ns;
    unsigned count, slot_count;
} usage_t;

typedef enum {
    INPUT_ANALOG,  // by pin
    INPUT_TWI,     // by address: bytes that it reads
    INPUT_SPI,     // by the pin of its clock: edges that are meant for no part of the bench
    INPUT_DIGITAL, // by pin: it reads it, or has an interrupt on it
    INPUT_KIND_COUNT,
} input_kind_t;

// A change of what the chip does to a pin.
typedef struct {
    int64_t time_ns;
    uint32_t order; // among those of all pins
    uint8_t drive;  // a pad_drive_t
    bool is_read;   // the firmware read the pin within a millisecond
} edge_t;

typedef struct observation observation_t;

typedef struct {
    observation_t *seen;
    int number;
    const char *name, *analog_name; // NULL if the chip lacks it
    int channel;                    // of the ADC, or -1
    bool is_taken;                  // by a source, a part, a bus or a serial port
    bool has_resistor, has_action;
    mcu_pin_use_t use; // the latest drive, and whatever else was ever true

    edge_t *edges;
    size_t edge_count;
    unsigned read_count;
    double reference_v;

    // The samples of any channel while it was an output, and how often its level differed at two.
    unsigned samples_by_level[2], samples_at_edge, switch_count;
    bool was_sampled_high;

    net_driver_t made_up;
} watched_pin_t;

typedef struct {
    signal_id_t signal;
    const char *name;
    bool is_screen;
    char last_line[200];
    int64_t last_ns;
    unsigned read_count, unread_count; // of letters and digits, and of glyphs that are "?"
    char ink[400]; // at each place of a screen's text, a digit if it ever had one, or else the rest
} watched_text_t;

typedef struct {
    uint16_t *bytes; // that were written to it; the first of each transfer has TWI_FIRST_BYTE
    size_t count;
} twi_writes_t;

struct observation {
    arena_t *arena;
    run_t *run;
    mcu_t *mcu;
    const json_t *board; // with all that it extends
    watched_pin_t pins[MCU_MAX_PINS];
    usage_t inputs[INPUT_KIND_COUNT][MCU_MAX_PINS];
    twi_writes_t twi_writes[TWI_ADDRESS_COUNT];
    usage_t stand_in_reads[TWI_ADDRESS_COUNT]; // which are no input
    bool is_stand_in[TWI_ADDRESS_COUNT];

    watched_text_t texts[MAX_WATCHED_TEXTS];
    size_t text_count;
    usage_t numbers;        // lines with a digit that are unlike the latest few
    char first_lines[1000]; // each once
    uint32_t first_hashes[MAX_KNOWN_LINES], number_hashes[MAX_KNOWN_LINES];
    size_t first_line_count;

    int64_t news_ns; // when it last did something for the first time
    unsigned start_count;

    // Much happens only at a beat, so free inputs can be given a made-up pulse.
    bool pulses_analog_inputs;
    int pulsed_pin; // a digital one, or MCU_NO_PIN

    uint32_t edge_order;
    unsigned sample_count;
    int64_t next_look_ns;
    bool is_in_main;
};

// It has an arena of its own, until it is closed.
observation_t *observation_open(const scenario_request_t *request, const json_t *bench,
                                problem_t *problem);
void observation_close(observation_t *seen);

// Returns false once the run has ended.
bool observation_until(observation_t *seen, int64_t time_ns);
int64_t observation_now_ns(const observation_t *seen);
bool observation_has_crashed(const observation_t *seen);

// Whether the firmware attends to the pin as an input, and nothing on the bench explains that.
bool observation_is_open_input(const observation_t *seen, int pin);

// What the chip did to the pin just before the edge with this order.
pad_drive_t pin_drive_before(const watched_pin_t *pin, uint32_t order);

// A serial port in software waits for a change on a pin with a pull-up.
static inline bool pin_may_receive_serial(const watched_pin_t *pin)
{
    return pin->use.has_change_interrupt && pin->use.drive == PAD_PULLS_UP;
}

static inline bool drive_is_output(pad_drive_t drive)
{
    return drive >= PAD_DRIVES_LOW;
}

static inline double usage_rate_hz(const usage_t *usage, unsigned count, int64_t now_ns)
{
    return count / s_from_ns(later_ns(now_ns - usage->first_ns, NS_PER_S));
}

#define FOR_EACH_PIN(pin, seen)                                                                    \
    for (const watched_pin_t *(pin) = (seen)->pins; (pin) < (seen)->pins + MCU_MAX_PINS; (pin)++)
