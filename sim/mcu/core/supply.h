// The current that the chip draws, from its state. It is worked out only when that changes.
// Left out: temperature, what the pins drive, and which instructions run.
#pragma once

#include "sim/base/drain.h"
#include "sim/mcu/core/currents.h"
#include "sim/mcu/core/host.h"

typedef enum {
    STATE_ACTIVE,
    STATE_IDLE,
    STATE_NOISE_REDUCTION,
    STATE_POWER_DOWN,
    STATE_POWER_SAVE,
    STATE_STANDBY,
    STATE_EXTENDED_STANDBY,
    STATE_WAKING, // the start-up time after a deep sleep
    STATE_IN_RESET,
    STATE_UNPOWERED,
    STATE_COUNT
} chip_state_t;

// What draws a current of its own while it is on.
typedef enum {
    LOAD_ADC,
    LOAD_COMPARATOR,
    LOAD_WATCHDOG,
    LOAD_WATCH_CRYSTAL,
    LOAD_EEPROM_WRITE,
    LOAD_BROWN_OUT_DETECTOR,
    LOAD_COUNT
} chip_load_t;

typedef struct {
    // At the board's voltage.
    double active_ma_per_mhz, idle_ma_per_mhz, timer2_ma_per_mhz;
    double leakage_ma, oscillator_ma;
    double load_ma[LOAD_COUNT];

    chip_state_t state;
    double clock_mhz;          // after the prescaler
    double modules_ma_per_mhz; // of those that power reduction leaves running
    double adc_ma_per_mhz;     // its share, whose clock also runs in noise reduction
    bool clocks_timer2;        // in power-save, which keeps the oscillator running
    double drawn_ma[LOAD_COUNT];
    drain_t drain;
} supply_t;

// It starts active, with no module running and every load off.
void supply_init(supply_t *supply, const currents_t *currents, const mcu_settings_t *settings);

// To be called after a change of the members from `state` on.
void supply_update(supply_t *supply, int64_t time_ns);
