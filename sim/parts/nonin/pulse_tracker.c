#include "sim/parts/nonin/pulse_tracker.h"

#include <math.h>
#include <string.h>

#define LONGEST_INTERVAL_S (60.0 / 18)
#define INTERVAL_TOLERANCE 0.25
#define OUT_OF_TRACK_AFTER_S 4.0
#define LOST_AFTER_S 8.0
#define BEATS_FOR_A_READING 4

static void push(double *values, double value)
{
    memmove(values + 1, values, (TRACKED_BEATS - 1) * sizeof *values);
    values[0] = value;
}

static bool is_like(double interval_s, double expected_s)
{
    return fabs(interval_s - expected_s) <= INTERVAL_TOLERANCE * expected_s;
}

void pulse_tracker_add(pulse_tracker_t *tracker, double now_s, double spo2_pct)
{
    if (pulse_tracker_is_lost(tracker, now_s)) {
        tracker->count = 0;
    }
    double interval_s = now_s - tracker->pulse_s;
    // Two like intervals in a row are a new rhythm.
    bool is_good =
        interval_s <= LONGEST_INTERVAL_S &&
        (is_like(interval_s, tracker->intervals_s[0]) || is_like(interval_s, tracker->interval_s));
    if (is_good) {
        push(tracker->intervals_s, interval_s);
        push(tracker->saturations_pct, spo2_pct);
        tracker->count += tracker->count < TRACKED_BEATS;
        tracker->tracked_s = tracker->is_artefact ? tracker->tracked_s : now_s;
    }
    tracker->pulse_s = now_s;
    tracker->interval_s = interval_s;
    tracker->is_artefact = !is_good;
}

bool pulse_tracker_is_out_of_track(const pulse_tracker_t *tracker, double now_s)
{
    return tracker->tracked_s == 0 || now_s - tracker->tracked_s > OUT_OF_TRACK_AFTER_S;
}

bool pulse_tracker_is_lost(const pulse_tracker_t *tracker, double now_s)
{
    return now_s - tracker->tracked_s > LOST_AFTER_S;
}

static double mean_of(const pulse_tracker_t *tracker, const double *values, size_t beats,
                      double now_s)
{
    if (tracker->count < BEATS_FOR_A_READING || pulse_tracker_is_lost(tracker, now_s)) {
        return NAN;
    }
    size_t count = beats < tracker->count ? beats : tracker->count;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum / (double)count;
}

double pulse_tracker_rate_bpm(const pulse_tracker_t *tracker, size_t beats, double now_s)
{
    return 60 / mean_of(tracker, tracker->intervals_s, beats, now_s);
}

double pulse_tracker_spo2_pct(const pulse_tracker_t *tracker, size_t beats, double now_s)
{
    return mean_of(tracker, tracker->saturations_pct, beats, now_s);
}
