// The beats on their way from the heart to a sensor's site, for the blocks that shape a pulse.
#pragma once

#include "models/block.h"
#include "models/body/limits.h"

#define MAX_PULSE_DELAY_S 1.0

// The settings that every such block begins with.
typedef struct {
    signal_id_t beat;
    signal_id_t rate_bpm;
    double delay_s;
    signal_id_t breathing;
    signal_id_t amplitude_modulation_pct;
    signal_id_t baseline_modulation_pct;
    signal_id_t height;
    signal_id_t wander_pct;
    signal_id_t contact;
    signal_id_t artefact;
} pulse_site_t;

// clang-format off
#define PULSE_SITE_FIELDS(default_delay_s)                                                         \
    {FIELD(pulse_site_t, beat, EVENTS), .required = true, .help = "the heart's beats"},            \
    {FIELD(pulse_site_t, rate_bpm, SOURCE), HEART_RATE_LIMITS, .required = true,                   \
     .help = "the mean heart rate, which sets the length of each pulse"},                          \
    {FIELD(pulse_site_t, delay_s, NUMBER), .unit = "s", .max = MAX_PULSE_DELAY_S,                  \
     .fallback = (default_delay_s),                                                                \
     .help = "from the beat to the start of the pulse at the site"},                               \
    {FIELD(pulse_site_t, breathing, SOURCE), .help = "how full the lungs are, from 0 to 1",        \
     .needs = "amplitude_modulation_pct baseline_modulation_pct"},                                 \
    {FIELD(pulse_site_t, amplitude_modulation_pct, SOURCE), .unit = "%", .max = 100,           \
     .help = "how far breathing moves the height of the pulse, each way"},                         \
    {FIELD(pulse_site_t, baseline_modulation_pct, SOURCE), .unit = "%", .max = 1000,             \
     .help = "how far it moves the baseline each way, as a share of a pulse of 1"},           \
    {FIELD(pulse_site_t, height, SOURCE), .fallback = 1,                                           \
     .help = "scales each pulse, by its value at the beat"},                                       \
    {FIELD(pulse_site_t, wander_pct, SOURCE), .unit = "%",                                         \
     .help = "moves the baseline, by this share of a pulse of 1"},                                 \
    {FIELD(pulse_site_t, contact, SOURCE), .fallback = 1,                                          \
     .help = "the share of all that which a sensor sees"},                                         \
    {FIELD(pulse_site_t, artefact, SOURCE), .help = "what it sees besides"}
// clang-format on

typedef struct {
    int64_t arrival_ns;
    int64_t period_ns;
    double height;
} pulse_t;

typedef struct {
    double beats_seen;
    size_t count;
    pulse_t pulses[32]; // oldest first; room for the longest delay at the highest rate
} pulse_train_t;

// Forgets the pulses that arrived `length` periods ago or more. Returns that of a new beat, if any.
pulse_t *pulse_train_step(pulse_train_t *train, const pulse_site_t *site, double length,
                          const step_t *step);

// Adds breathing, wander and artefact.
double pulse_as_sensed(const pulse_site_t *site, double pulse, const step_t *step);
