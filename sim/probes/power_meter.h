// Adds up what a node's chip and parts draw, as the signals `power.*`. Charge is integrated at each
// change of a current; only its reading is periodic.
#pragma once

#include "sim/base/drain.h"
#include "sim/run/node.h"

typedef struct power_meter power_meter_t;

// The chip, or a part.
typedef struct consumer {
    struct consumer *next;
    const char *name;
    node_t *node;
    double wanted_ma; // what it draws while the node has power
    drain_t drain;    // the chip has its own
    signal_id_t current_ma, mean_current_ma;
    double read_mc;
} consumer_t;

// With a battery of NaN, `power.battery_life_h` has no readings.
power_meter_t *power_meter_attach(node_t *node, double battery_mah);

// Adds the signals `power.NAME.*`. It draws nothing at first.
consumer_t *power_meter_add(power_meter_t *meter, const char *name);

// The chip; the parts follow it.
const consumer_t *power_meter_consumers(const power_meter_t *meter);

void consumer_draw(consumer_t *consumer, int64_t time_ns, double current_ma);

// By a time that the run has just reached.
double consumer_charge_mc(const consumer_t *consumer, int64_t time_ns);
