#include "tests/people/ecg/measure.h"

#include "tests/support/tape.h"

static numbers_t *event_times(const tape_t *tape)
{
    numbers_t *times_s = list();
    for (size_t i = 0; i < tape->count; i++) {
        numbers_add(times_s, tape->entries[i].time_s);
    }
    return times_s;
}

take_t simulate(const char *subject, int seed, const char *signal, double rate_hz, double length_s)
{
    scenario_t *scenario = load(TEXT("{" IDLE "'duration_s': %g, 'seed': %d, 'subject': {%s}, "
                                     "'board': {'extends': 'uno', 'step_s': 0.01}}",
                                     length_s, seed, subject));
    timeline_t *timeline = scenario->timeline;
    signal_id_t id = signal_named(scenario, signal);
    const tape_t *beats = tape_record(scenario, "subject.beat");
    const tape_t *early = tape_record(scenario, "subject.early_beat");
    timeline_start(timeline);
    strip_t strip = {list(), rate_hz};
    for (int i = 0; i < length_s * rate_hz; i++) {
        timeline_advance(timeline, ns_from_s(i / rate_hz));
        numbers_add(strip.samples, timeline_level(timeline, id, ns_from_s(i / rate_hz)));
    }
    return (take_t){strip, event_times(beats), event_times(early)};
}

bool is_early(const take_t *take, size_t beat)
{
    for (size_t i = 0; i < take->early_s->count; i++) {
        if (take->early_s->items[i] == take->beats_s->items[beat]) {
            return true;
        }
    }
    return false;
}

numbers_t *normal_beats(const take_t *take)
{
    numbers_t *times_s = list();
    for (size_t i = 1; i + 1 < take->beats_s->count; i++) {
        if (!is_early(take, i - 1) && !is_early(take, i) && !is_early(take, i + 1)) {
            numbers_add(times_s, take->beats_s->items[i]);
        }
    }
    return times_s;
}

static double slope_at(strip_t strip, double time_s, double reach_s)
{
    return (value_at(strip, time_s + reach_s) - value_at(strip, time_s - reach_s)) / (2 * reach_s);
}

// The highest or the lowest point, whichever is further from `level`.
static double extreme_time_s(strip_t strip, double from_s, double to_s, double level)
{
    double top_s = peak_time_s(strip, from_s, to_s, 1);
    double bottom_s = peak_time_s(strip, from_s, to_s, -1);
    return value_at(strip, top_s) - level >= level - value_at(strip, bottom_s) ? top_s : bottom_s;
}

static double steepest_time_s(strip_t strip, double from_s, double length_s, double sign,
                              double reach_s)
{
    double best_s = from_s;
    for (int ms = 0; ms <= 1000 * fabs(length_s); ms++) {
        double time_s = from_s + copysign(ms / 1000.0, length_s);
        if (sign * slope_at(strip, time_s, reach_s) > sign * slope_at(strip, best_s, reach_s)) {
            best_s = time_s;
        }
    }
    return best_s;
}

// The furthest point from the peak, within `length_s`, that has a twentieth of the steepest slope.
static double qrs_edge_s(strip_t beat, double length_s)
{
    const double reach_s = 0.003;
    double steepest =
        slope_at(beat, steepest_time_s(beat, PEAK_AT_S - 0.05, 0.1, 1, reach_s), reach_s);
    double edge_s = PEAK_AT_S + length_s;
    while (fabs(edge_s - PEAK_AT_S) > 0.002 &&
           fabs(slope_at(beat, edge_s, reach_s)) < steepest / 20) {
        edge_s -= copysign(0.001, length_s);
    }
    return edge_s;
}

static strip_t median_around(strip_t ecg, const numbers_t *beats_s, double shift_s)
{
    strip_t beat = {list(), ECG_RATE_HZ};
    numbers_t *column = list();
    for (int i = 0; i < ECG_RATE_HZ; i++) {
        column->count = 0;
        for (size_t j = 0; j < beats_s->count; j++) {
            double peak_s = beats_s->items[j] + shift_s;
            numbers_add(column, value_at(ecg, peak_s - PEAK_AT_S + i / beat.rate_hz) -
                                    value_at(ecg, peak_s - 0.06));
        }
        numbers_add(beat.samples, numbers_quantile(column, 0.5));
    }
    return beat;
}

strip_t median_beat(strip_t ecg, const numbers_t *beats_s)
{
    cr_assert(beats_s->count > 0);
    strip_t rough = median_around(ecg, beats_s, 0);
    double peak_s = extreme_time_s(rough, PEAK_AT_S - 0.06, PEAK_AT_S + 0.06,
                                   value_at(rough, PEAK_AT_S - 0.06));
    return median_around(ecg, beats_s, peak_s - PEAK_AT_S);
}

// `length_s` is negative for the start of the wave.
static double foot_s(strip_t beat, double peak_s, double length_s)
{
    const double reach_s = 0.012;
    double sign = value_at(beat, peak_s) * length_s > 0 ? -1 : 1;
    double steepest_s = steepest_time_s(beat, peak_s, length_s, sign, reach_s);
    return steepest_s - value_at(beat, steepest_s) / slope_at(beat, steepest_s, reach_s);
}

shape_t shape_of(strip_t beat, double period_s)
{
    double onset_s = qrs_edge_s(beat, -0.06);
    double p_s = peak_time_s(beat, onset_s - 0.22 * sqrt(period_s), onset_s - 0.03, 1);
    double t_s = extreme_time_s(beat, PEAK_AT_S + 0.17 * sqrt(period_s),
                                PEAK_AT_S + 0.4 * sqrt(period_s), 0);
    shape_t shape = {
        .p_mv = value_at(beat, p_s),
        .r_mv = value_at(beat, PEAK_AT_S),
        .t_mv = value_at(beat, t_s),
        .qrs_ms = 1000 * (qrs_edge_s(beat, 0.08) - onset_s),
        .pr_ms = 1000 * (onset_s - foot_s(beat, p_s, -0.06)),
        .qt_ms = 1000 * (foot_s(beat, t_s, 0.1) - onset_s),
    };
    for (int ms = -100; ms <= 100; ms++) {
        shape.half_width_ms += value_at(beat, PEAK_AT_S + ms / 1000.0) / shape.r_mv > 0.5;
    }
    return shape;
}
