// The two-wire interface as a master. A byte takes nine periods of SCL, and a start or a stop one.
// The bus is taken to have pull-ups; a board that holds a line low blocks it.
// Left out: slave mode, bus errors, rise times, and the waveform on the pins.
#pragma once

#include "sim/buses/twi_slaves.h"
#include "sim/mcu/mega/ports.h"

typedef enum {
    TWI_RESTING,
    TWI_STARTING,
    TWI_SHIFTING,
    TWI_STOPPING,
} twi_action_t;

// What the next byte on the bus is.
typedef enum {
    TWI_BUS_FREE,
    TWI_ADDRESS,
    TWI_WRITING,
    TWI_READING,
} twi_phase_t;

typedef struct {
    ports_t *ports;
    const twi_layout_t *layout;
    twi_slaves_t *slaves;
    uint8_t bit_rate, prescaler, status, own_address, data, control;
    twi_phase_t phase;
    twi_action_t action;
    event_t event; // ends the action
} twi_t;

void twi_init(twi_t *twi, ports_t *ports, const twi_layout_t *layout, twi_slaves_t *slaves);
void twi_set_clocked(twi_t *twi, bool clocked);
