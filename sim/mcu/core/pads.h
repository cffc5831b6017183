// A chip's end of each pin's net: what the chip drives, and what its input hears.
#pragma once

#include "models/units.h"
#include "sim/mcu/core/host.h"
#include "sim/net/net.h"

// Changes of the inputs that can be on their way to a chip that has run ahead.
#define PADS_MAX_DELAYED 256

typedef enum {
    PAD_FLOATS,
    PAD_PULLS_UP,
    PAD_DRIVES_LOW,
    PAD_DRIVES_HIGH,
} pad_drive_t;

typedef struct pads pads_t;

typedef struct {
    pads_t *pads;
    int pin;
    pad_drive_t drive;
    net_driver_t driver;
    bool is_high; // the net's level, as the input has last been told or is about to be
} pad_t;

typedef struct {
    int64_t due_ns;
    int pin;
    bool is_high;
} delayed_input_t;

struct pads {
    const mcu_host_t *host;
    pad_t items[MCU_MAX_PINS];

    // The peripherals set these. The call comes at any change of the voltage.
    void (*input_changed)(void *context, int pin, bool is_high);
    void *context;

    bool is_ahead; // see mcu_set_ahead()
    delayed_input_t delayed[PADS_MAX_DELAYED];
    size_t delayed_count;
};

void pads_init(pads_t *pads, arena_t *arena, const mcu_host_t *host, double vcc_v);

static inline net_t *pads_net(const pads_t *pads, int pin)
{
    return pads->items[pin].driver.net;
}

void pads_drive(pads_t *pads, int pin, pad_drive_t drive, int64_t time_ns);

// When the next delayed change is due; NEVER_NS if there is none.
static inline int64_t pads_next_input_ns(const pads_t *pads)
{
    return pads->delayed_count > 0 ? pads->delayed[0].due_ns : NEVER_NS;
}

void pads_deliver_due(pads_t *pads, int64_t time_ns);
