// What the firmware really achieves on one ADC channel, as signals.
#pragma once

#include "sim/run/node.h"

typedef struct adc_meter adc_meter_t;

// Adds the signals adcN.sample_v, adcN.rate_hz and adcN.jitter_s.
adc_meter_t *adc_meter_create(node_t *node, int channel);

void adc_meter_add(adc_meter_t *meter, double voltage_v, int64_t time_ns);

signal_id_t adc_meter_samples(const adc_meter_t *meter);
