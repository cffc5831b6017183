// Some minutes of one person, modelled or recorded, on the front end of `uno-pulse-sensor`.
#pragma once

#include "tests/people/signals.h"

#define RECORD_RATE_HZ 500

typedef struct {
    size_t count;
    double *pulse;                  // subject.pulse
    double *counts;                 // what the ADC reads on A0
    numbers_t *beats_s, *breaths_s; // the truth
} record_t;

// `subject` is the inside of a scenario's subject, in single quotes. If it plays an ECG, the beats
// are found in that, so they are model-labelled. The finger is always `human`'s.
bool record_make(record_t *record, const char *subject, uint64_t seed, double length_s,
                 problem_t *problem);

// The same person and board, to run a firmware on.
scenario_t *record_scenario(const char *firmware, const char *subject, uint64_t seed,
                            double length_s, problem_t *problem);

// Subjects that play a pulse and its ECG from the folder of public recordings. In sinus rhythm
// there are 8 of BIDMC and then 4 of PERform, and in fibrillation 4 of PERform.
const char *record_played(const char *path, const char *pulse, const char *ecg);
const char *record_in_sinus_rhythm(const char *folder, size_t index);
const char *record_in_fibrillation(const char *folder, size_t index);
