// The TWI's starts, bytes and stops as edges on SDA and SCL. A net that is joined to another pin
// is driven. One that is only watched is drawn on, so that watching changes nothing in the run.
// Left out: if a device's register changes while it is being read, the bits that were shown before
// the change may differ from what the firmware gets.
#pragma once

#include "sim/buses/twi_bus.h"
#include "sim/mcu/mega/bus.h"

typedef enum {
    TWI_RESTING,
    TWI_STARTING,
    TWI_SHIFTING,
    TWI_STOPPING,
} twi_action_t;

// Of SCL.
static inline unsigned twi_periods(twi_action_t action)
{
    return action == TWI_SHIFTING ? 9 : 1;
}

typedef struct {
    twi_action_t action;
    cycle_t period_cycles;
    uint8_t byte;      // that the master sends, unless it reads
    bool acknowledges; // a byte that it reads
} twi_operation_t;

// It outlasts a reset, since its drivers stay on the nets.
typedef struct {
    bus_t *bus;
    twi_bus_t *devices;
    net_driver_t sda, scl;
    event_t event; // the next step
    twi_operation_t operation;
    unsigned step;
    unsigned heard; // the level of a joined SDA at each rise of SCL, the latest lowest
} twi_waveform_t;

void twi_waveform_init(twi_waveform_t *waveform, bus_t *bus, twi_bus_t *devices);

void twi_waveform_begin(twi_waveform_t *waveform, twi_operation_t operation);

// To be called as the operation ends.
void twi_waveform_finish(twi_waveform_t *waveform);

// Each drops the operation under way. The first leaves both lines pulled up, the second floating.
void twi_waveform_idle(twi_waveform_t *waveform);
void twi_waveform_release(twi_waveform_t *waveform);
