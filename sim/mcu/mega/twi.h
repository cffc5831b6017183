// The two-wire interface as a master. A byte takes nine periods of SCL, and a start or a stop one.
// The bus is taken to have pull-ups; a board that holds a line low blocks it.
// Left out: slave mode, bus errors, and rise times.
#pragma once

#include "sim/mcu/mega/ports.h"
#include "sim/mcu/mega/twi_waveform.h"

typedef struct {
    ports_t *ports;
    const twi_layout_t *layout;
    twi_waveform_t *waveform;
    twi_slaves_t *slaves;
    uint8_t bit_rate, prescaler, status, own_address, data, control;
    twi_action_t action;
    event_t event; // ends the action
} twi_t;

void twi_init(twi_t *twi, ports_t *ports, const twi_layout_t *layout, twi_waveform_t *waveform);
void twi_set_clocked(twi_t *twi, bool clocked);
