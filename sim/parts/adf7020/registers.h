// What the ADF7020's registers ask of the radio.
// Left out: everything that tunes the analog side, and reading back.
#pragma once

#include "sim/parts/adf7020/link.h"

#define ADF7020_REGISTER_COUNT 16

// A register that has not been written since CE rose is 0.
typedef struct {
    uint32_t words[ADF7020_REGISTER_COUNT];
} adf7020_registers_t;

typedef enum {
    ADF7020_STANDBY,
    ADF7020_RECEIVE,
    ADF7020_TRANSMIT,
} adf7020_mode_t;

// The word's lowest four bits are its address. Returns why the word is not modelled, or NULL.
const char *adf7020_write(adf7020_registers_t *registers, uint32_t word);

adf7020_mode_t adf7020_mode(const adf7020_registers_t *registers);

// That of the mode. What the registers do not yet say is 0.
radio_tuning_t adf7020_tuning(const adf7020_registers_t *registers, double crystal_hz);

// Why the chip cannot work so, or NULL.
const char *adf7020_tuning_fault(const radio_tuning_t *tuning);

double adf7020_power_dbm(const adf7020_registers_t *registers);
