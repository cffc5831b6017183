// What an oximeter module makes of the pulses that it detects: which are artefacts, whether it is
// in track, and their averages. The maker's algorithm is secret, so every limit is an assumption.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define TRACKED_BEATS 8

// Zeroed, it has seen no pulse.
typedef struct {
    double intervals_s[TRACKED_BEATS]; // of good pulses, newest first
    double saturations_pct[TRACKED_BEATS];
    size_t count;
    double pulse_s;    // the time of the last pulse
    double interval_s; // that led up to it
    double tracked_s;  // the last time that two good pulses followed each other
    bool is_artefact;  // the last pulse did not fit the rhythm
} pulse_tracker_t;

void pulse_tracker_add(pulse_tracker_t *tracker, double now_s, double spo2_pct);

// Good pulses have been absent for a few seconds; and for so long that it has no readings.
bool pulse_tracker_is_out_of_track(const pulse_tracker_t *tracker, double now_s);
bool pulse_tracker_is_lost(const pulse_tracker_t *tracker, double now_s);

// Over the last so many good pulses. NaN until there have been four, and while it is lost.
double pulse_tracker_rate_bpm(const pulse_tracker_t *tracker, size_t beats, double now_s);
double pulse_tracker_spo2_pct(const pulse_tracker_t *tracker, size_t beats, double now_s);
