#include "tests/people/signals.h"
#include "tests/support/tape.h"

SCRATCH_SUITE(pulses);

#define RATE_HZ 100

static scenario_t *load_subject(const char *subject)
{
    return load(TEXT("{" IDLE "'duration_s': 1, 'seed': 7, 'subject': {%s},"
                     " 'board': {'extends': 'uno-pulse-sensor', 'step_s': %g}}",
                     subject, 1.0 / RATE_HZ));
}

static numbers_t *sampled(const char *subject, const char *signal, double from_s, double to_s)
{
    scenario_t *bench = load_subject(subject);
    timeline_start(bench->timeline);
    numbers_t *samples = list();
    for (int i = 0; from_s + (double)i / RATE_HZ < to_s; i++) {
        numbers_add(samples, level_at(bench, signal, from_s + (double)i / RATE_HZ));
    }
    return samples;
}

static double swing(const numbers_t *samples)
{
    return quantile(samples, 1) - quantile(samples, 0);
}

// The values are those of release 0.1.0.
Test(pulses, the_released_presets_keep_their_signals)
{
    const struct {
        const char *preset;
        double pulse;
    } released[] = {{"human", 0.8599502833},
                    {"mouse", 0.8176640461},
                    {"penguin", 0.3997470053},
                    {"pilot", -0.0480456464}};
    for (size_t i = 0; i < COUNT_OF(released); i++) {
        scenario_t *bench =
            start_models(TEXT("{" IDLE "'duration_s': 1, 'seed': 7, 'board': 'uno-pulse-sensor',"
                              " 'subject': {'preset': '%s'}}",
                              released[i].preset));
        assert_near(level_at(bench, "subject.pulse", 20.6), released[i].pulse, 1e-9);
        if (i == 0) {
            assert_near(level_at(bench, "A0", 20.6), 3.28720709, 1e-8);
        }
    }
}

Test(pulses, exports_gain_the_newer_values_only_in_a_scenario_that_sets_one)
{
    load_subject("'heart_rate_bpm': 80");
    const char *header = shell("vitalrig run s.json --csv - | head -1").out;
    assert_contains(header, "subject.chest_z_g");
    cr_assert(!strstr(header, "ecg") && !strstr(header, "early_beat"), "%s", header);
    header = shell("vitalrig run s.json --set subject.rhythm=bigeminy --csv - | head -1").out;
    assert_contains(header, "subject.ecg");
    assert_contains(header, "subject.early_beat,");
}

Test(pulses, the_shape_does_not_change_the_swing)
{
    const char *steady = UNMODULATED "'heart_variation_pct': 0, 'heart_rate_bpm': 110";
    double textbook = swing(sampled(steady, "subject.pulse", 5, 10));
    const char *shapes[] = {"'systole_s': 0.3, 'sharpness': 2, 'run_off': 1.1",
                            "'systole_s': 0.14, 'sharpness': 12, 'run_off': 0"};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        numbers_t *pulse =
            sampled(TEXT("%s, 'pulse': {%s}", steady, shapes[i]), "subject.pulse", 5, 10);
        assert_near(swing(pulse), textbook, 0.02);
        cr_assert_lt(correlation(pulse, sampled(steady, "subject.pulse", 5, 10)), 0.9);
    }
}

Test(pulses, intervals_keep_their_deviation_as_they_grow_alike)
{
    const double shares[] = {0, 0.5, 0.9};
    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        scenario_t *bench =
            load_subject(TEXT(UNMODULATED "'heart_rate_bpm': 600,"
                                          " 'heart_variation_pct': 5, 'heart_drift_share': %g",
                              shares[i]));
        const tape_t *beats = tape_record(bench, "subject.beat");
        timeline_start(bench->timeline);
        timeline_advance(bench->timeline, ns_from_s(400));
        numbers_t *intervals_s = list();
        for (size_t k = 1; k < beats->count; k++) {
            numbers_add(intervals_s, beats->entries[k].time_s - beats->entries[k - 1].time_s);
        }
        assert_near(deviation(intervals_s), 0.005, 0.0008);
        assert_near(serial_correlation(intervals_s), 0.98 * shares[i] - 0.15 * (1 - shares[i]),
                    0.1);
    }
}

Test(pulses, an_early_beat_is_weak_and_the_one_after_it_strong_on_any_preset)
{
    const char *presets[] = {"human", "pilot", "patient"};
    for (size_t i = 0; i < COUNT_OF(presets); i++) {
        numbers_t *heights = sampled(TEXT("'preset': '%s', 'rhythm': 'bigeminy'", presets[i]),
                                     "subject.beat_height", 2, 60);
        cr_assert(quantile(heights, 0.3) < 0.75 && quantile(heights, 0.85) > 1.1, "%s", presets[i]);
    }
}

Test(pulses, the_pulse_is_spoilt_while_artefact_is_on_and_only_then)
{
    const char *spoilt = "'artefacts_per_min': 6, 'artefact_swing': {'dropout_after_s': 1}";
    numbers_t *truth = sampled(spoilt, "subject.artefact", 0, 300);
    numbers_t *dropout = sampled(spoilt, "subject.dropout", 0, 300);
    numbers_t *pulse = sampled(spoilt, "subject.pulse", 0, 300);
    numbers_t *clean = sampled("", "subject.pulse", 0, 300);
    numbers_t *errors = list();
    numbers_t *lost[] = {list(), list()};
    for (size_t i = 0, since = SIZE_MAX / 2; i < truth->count; i++) {
        since = truth->items[i] ? 0 : since + 1;
        if (since > RATE_HZ / 2) {
            assert_near(pulse->items[i], clean->items[i], 0.02);
        } else if (since == 0) {
            numbers_add(errors, pulse->items[i] - clean->items[i]);
        }
        if (dropout->items[i] && dropout->items[i - RATE_HZ / 2]) { // once it has faded
            numbers_add(lost[0], pulse->items[i] - pulse->items[i - 1]);
            numbers_add(lost[1], clean->items[i] - clean->items[i - 1]);
        }
    }
    assert_near((double)between(differences(truth), 1, 2)->count, 30, 3 * sqrt(30));
    cr_assert_gt(deviation(errors), 0.4);
    assert_near(correlation(lost[0], lost[1]), 0, 0.15);
    cr_assert_eq(swing(sampled("'preset': 'patient', 'artefact': false, 'artefacts_per_min': 30",
                               "subject.artefact_swing", 0, 30)),
                 0);
}

static double strongest_hz(numbers_t *samples)
{
    double best[2] = {0};
    for (int step = 10; step < 160; step++) {
        double hz = step * 0.025;
        double power =
            deviation(band_pass((strip_t){samples, RATE_HZ}, hz * 0.97, hz * 1.03).samples);
        best[0] = power > best[1] ? hz : best[0];
        best[1] = fmax(best[1], power);
    }
    return best[0];
}

Test(pulses, a_movement_keeps_its_cadence_in_the_limb_and_on_the_chest)
{
    const struct {
        const char *subject;
        double per_min, rms_pct, rms_g;
    } cases[] = {
        {"'movement': 'walking'", 105, 2.7, 0.18},
        {"'movement': 'running'", 160, 7.3, 0.64},
        {"'movement': 'walking', 'cadence_per_min': 72, 'movement_strength': 2", 72, 5.4, 0.35},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        numbers_t *steps = sampled(cases[i].subject, "subject.step", 0, 60);
        numbers_t *light = sampled(cases[i].subject, "subject.limb_motion_pct", 2, 60);
        numbers_t *chest = sampled(cases[i].subject, "subject.chest_y_g", 2, 22);
        assert_near(swing(steps) / cases[i].per_min, 1, 0.03);
        assert_near(deviation(light) / cases[i].rms_pct, 1, 0.15);
        assert_near(deviation(chest) / cases[i].rms_g, 1, 0.1);
        assert_near(strongest_hz(chest) * 60 / cases[i].per_min, 1, 0.06);
    }
    assert_near(strongest_hz(sampled("'movement': 'tapping'", "subject.limb_motion_pct", 2, 22)), 3,
                0.4);
}

Test(pulses, recorded_beats_or_a_number_may_replace_a_block_with_further_outputs)
{
    write_text("beats.txt", "0.5\n1.5\n2.5\n3\n4.5\n");
    const char *subject =
        "'preset': 'patient', 'heart_rate_bpm': 60, 'artefact_swing': 0,"
        " 'beat': {'recording': 'beats.txt'}, 'breath': {'type': 'heart', 'rate_bpm': 30}";
    assert_near(mean(sampled(subject, "subject.beat_rate_bpm", 3.1, 4.4)), 120, 1e-6);
    cr_assert_lt(mean(sampled(subject, "subject.beat_height", 3.1, 4.4)), 0.7);
    cr_assert_eq(mean(sampled(subject, "subject.beat_rate_bpm", 10, 11)), 0);
    load_subject("'breath': {'type': 'heart', 'rate_bpm': 30}");
}
