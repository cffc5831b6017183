#include "tests/people/detectors.h"

#include "models/random.h"
#include "models/units.h"
#include "sim/checks/pairing.h"

#define MIDDLE_COUNTS 512
#define SAMPLE_S (1.0 / RECORD_RATE_HZ)
#define SETTLING_S 5

typedef struct {
    detector_t settings;
    const double *first, *counts; // its first sample, and the present one
    double since_beat_s;
    bool in_beat;
    double baseline, peak, trough, threshold, sum;
} running_t;

// Returns whether a beat begins.
static bool trigger(running_t *now, bool is_above, bool is_below)
{
    bool begins = !now->in_beat && is_above && now->since_beat_s > now->settings.refractory_s;
    now->in_beat = begins || (now->in_beat && !is_below);
    return begins;
}

static bool fixed_threshold(running_t *now)
{
    double height = *now->counts - MIDDLE_COUNTS;
    return trigger(now, height > now->settings.level, height < now->settings.level - 10);
}

// The threshold moves at the end of each beat, and starts again after a silence.
static bool half_of_the_swing(running_t *now)
{
    double height = *now->counts - MIDDLE_COUNTS;
    now->peak = fmax(now->peak, height);
    now->trough = fmin(now->trough, height);
    if (now->in_beat && height < now->threshold) {
        now->threshold = now->trough + now->settings.level * (now->peak - now->trough);
        now->peak = now->trough = now->threshold;
        now->in_beat = false;
        return false;
    }
    if (now->since_beat_s > now->settings.time_s) {
        now->peak = now->trough = now->threshold = now->since_beat_s = 0;
    }
    return trigger(now, height > now->threshold, false);
}

static bool zero_crossing(running_t *now)
{
    double height = *now->counts - MIDDLE_COUNTS - now->baseline;
    now->baseline += height * SAMPLE_S / now->settings.time_s;
    return trigger(now, height > now->settings.level, height < -now->settings.level);
}

// The rises of the last 128 ms, against a share of their recent peak.
static bool slope_sum(running_t *now)
{
    const int window = RECORD_RATE_HZ * 128 / 1000;
    const double *counts = now->counts;
    now->sum += fmax(counts[0] - counts[-1], 0);
    if (counts - window >= now->first) {
        now->sum -= fmax(counts[-window] - counts[-window - 1], 0);
    }
    now->peak = fmax(now->peak * (1 - SAMPLE_S / now->settings.time_s), now->sum);
    double threshold = fmax(now->settings.level * now->peak, 10);
    return trigger(now, now->sum > threshold, now->sum < threshold / 2);
}

static bool share_of_the_peak(running_t *now)
{
    double height = *now->counts - MIDDLE_COUNTS - now->baseline;
    now->baseline += height * SAMPLE_S / 1.1;
    now->peak = fmax(now->peak * (1 - SAMPLE_S / now->settings.time_s), height);
    return trigger(now, height > fmax(now->settings.level * now->peak, 20), height < 0);
}

static const struct {
    bool (*detect)(running_t *now);
    detector_t usual, lowest, highest;
} kinds[] = {
    [FIXED_THRESHOLD] = {fixed_threshold,
                         {.level = 38, 1, 0.25},
                         {.level = 10, 1, 0.1},
                         {.level = 130, 1, 0.4}},
    [HALF_OF_THE_SWING] = {half_of_the_swing,
                           {.level = 0.5, 2.5, 0.25},
                           {.level = 0.4, 2, 0.15},
                           {.level = 0.8, 4, 0.4}},
    [ZERO_CROSSING] = {zero_crossing,
                       {.level = 10, 1, 0},
                       {.level = 2, 0.2, 0},
                       {.level = 60, 2, 0.4}},
    [SLOPE_SUM] = {slope_sum,
                   {.level = 0.5, 3, 0.25},
                   {.level = 0.25, 1, 0.15},
                   {.level = 0.75, 6, 0.4}},
    [SHARE_OF_THE_PEAK] = {share_of_the_peak,
                           {.level = 0.6, 4.4, 0},
                           {.level = 0.3, 1, 0},
                           {.level = 0.8, 8, 0.4}},
};

static double drawn(double lowest, double highest, size_t index, const char *what)
{
    return lowest + (highest - lowest) * random_uniform(random_stream(1, what), index);
}

detector_t detector_at(size_t index)
{
    detector_kind_t kind = (detector_kind_t)(index % DETECTOR_KIND_COUNT);
    const detector_t *lowest = &kinds[kind].lowest;
    const detector_t *highest = &kinds[kind].highest;
    detector_t detector = kinds[kind].usual;
    if (index >= DETECTOR_KIND_COUNT) {
        detector.level = drawn(lowest->level, highest->level, index, "level");
        detector.time_s = drawn(lowest->time_s, highest->time_s, index, "time");
        detector.refractory_s = drawn(lowest->refractory_s, highest->refractory_s, index, "wait");
    }
    detector.kind = kind;
    return detector;
}

double beat_errors(const numbers_t *found_s, const record_t *record)
{
    int64_t end_ns = ns_from_s((double)record->count * SAMPLE_S);
    pairing_t *pairing =
        pairing_create(test_arena(), (pairing_settings_t){.within_ns = ns_from_s(0.15),
                                                          .max_lag_ns = NS_PER_S,
                                                          .from_ns = ns_from_s(SETTLING_S),
                                                          .to_ns = end_ns - NS_PER_S});
    const numbers_t *truth_s = record->beats_s;
    for (size_t truth = 0, found = 0; truth < truth_s->count || found < found_s->count;) {
        if (found == found_s->count ||
            (truth < truth_s->count && truth_s->items[truth] <= found_s->items[found])) {
            pairing_add(pairing, PAIRING_TRUTH, ns_from_s(truth_s->items[truth++]));
        } else {
            pairing_add(pairing, PAIRING_EVENT, ns_from_s(found_s->items[found++]));
        }
    }
    pairing_score_t score = pairing_score(pairing, end_ns);
    return 1000 * (score.missed + score.extra) / (score.paired + score.missed);
}

double detector_errors(const detector_t *detector, const record_t *record)
{
    numbers_t *found_s = list();
    running_t now = {*detector, .first = record->counts + RECORD_RATE_HZ};
    for (size_t i = RECORD_RATE_HZ; i < record->count; i++) {
        now.counts = record->counts + i;
        now.since_beat_s += SAMPLE_S;
        if (kinds[detector->kind].detect(&now)) {
            now.since_beat_s = 0;
            numbers_add(found_s, (double)i * SAMPLE_S);
        }
    }
    return beat_errors(found_s, record);
}
