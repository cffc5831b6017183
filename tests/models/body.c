#include <complex.h>

#include "tests/support/support.h"

SCRATCH_SUITE(body);

typedef struct {
    signal_id_t signal;
    size_t count;
    double times_s[4096];
} beats_t;

static void note_beat(void *context, const change_t *change)
{
    beats_t *beats = context;
    if (change->signal == beats->signal && beats->count < COUNT_OF(beats->times_s)) {
        beats->times_s[beats->count++] = s_from_ns(change->time_ns);
    }
}

static const beats_t *beats_of(const char *subject_json, double duration_s)
{
    scenario_t *bench =
        start_models(TEXT("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'step_s': 0.002},"
                          " 'subject': %s}",
                          subject_json));
    beats_t *beats = ARENA_NEW(test_arena(), beats_t);
    beats->signal = signal_named(bench, "subject.beat");
    timeline_listen(bench->timeline, (listener_t){beats, .changed = note_beat});
    timeline_advance(bench->timeline, ns_from_s(duration_s));
    return beats;
}

Test(body, a_regular_heart_keeps_exact_time_at_every_rate)
{
    const int rates_bpm[] = {30, 72, 333, 700};
    for (size_t i = 0; i < COUNT_OF(rates_bpm); i++) {
        const beats_t *beats = beats_of(
            TEXT("{" UNMODULATED "'heart_rate_bpm': %d, 'heart_variation_pct': 0}", rates_bpm[i]),
            60);
        cr_assert_eq(beats->count, (size_t)rates_bpm[i]);
        for (size_t k = 0; k < beats->count; k++) {
            assert_near(beats->times_s[k], ((double)k + 0.25) * 60 / rates_bpm[i], 2e-9);
        }
    }
}

// From 0.5 to 11.5 Hz in 55 s, the count is 0.5 t + 0.1 t^2.
Test(body, beats_follow_the_integral_of_a_changing_rate)
{
    const beats_t *beats =
        beats_of("{" UNMODULATED "'heart_variation_pct': 0, 'heart_rate_bpm': {'start': 30,"
                 " 'changes': [{'from_s': 0, 'to_s': 55, 'to': 690}]}}",
                 55);
    cr_assert_eq(beats->count, 330);
    for (size_t k = 0; k < beats->count; k++) {
        assert_near(beats->times_s[k], (sqrt(0.25 + 0.4 * ((double)k + 0.25)) - 0.5) / 0.2, 1e-6);
    }
}

Test(body, variation_has_its_size_and_leaves_the_mean_rate_alone)
{
    const beats_t *beats =
        beats_of("{" UNMODULATED "'heart_rate_bpm': 600, 'heart_variation_pct': 6}", 400);
    assert_near((double)beats->count, 4000, 1);
    double squares = 0;
    for (size_t k = 1; k < beats->count; k++) {
        squares += pow(beats->times_s[k] - beats->times_s[k - 1] - 0.1, 2);
    }
    assert_near(sqrt(squares / (double)beats->count) / 0.1, 0.06, 0.002);
}

Test(body, the_wall_moves_after_its_delay_as_a_first_order_lag)
{
    scenario_t *bench =
        start_models("{" IDLE "'duration_s': 1, 'board': 'uno', 'subject': {'preset': 'pilot',"
                     " 'heart_rate_bpm': 60, 'heart_variation_pct': 0, 'pulse_strength': 2}}");
    double rise = 1 - exp(-0.1 / 0.073);
    assert_near(level_at(bench, "subject.pulse", 0.45), 0, 0);
    assert_near(level_at(bench, "subject.pulse", 0.55), 2 * rise, 1e-7);
    assert_near(level_at(bench, "subject.pulse", 0.65), -2 * rise * rise, 1e-7);
    assert_near(level_at(bench, "subject.pulse", 0.723), -2 * rise * rise / M_E, 1e-7);
}

static double complex butterworth_4(double complex s)
{
    return 1 / ((s * s + 0.765367 * s + 1) * (s * s + 1.847759 * s + 1));
}

// The steady pulse behind the thesis's two filters, summed from its Fourier series.
static double filtered_pulse(double rate_hz, double phase)
{
    double complex sum = 0;
    for (int n = 1; n < 100; n++) {
        double hz = n * rate_hz;
        double complex drive = cpow(1 - cexp(-I * TWO_PI * n / 10), 2) / (I * TWO_PI * n);
        sum += drive / (1 + I * TWO_PI * hz * 0.073) * butterworth_4(1 / (I * hz)) *
               butterworth_4(I * hz / 10) * cexp(I * TWO_PI * n * phase);
    }
    return 2 * creal(sum);
}

Test(body, the_pulse_at_the_pin_agrees_with_its_fourier_series)
{
    const double volts_per_unit = 0.05 * 0.8 * 41;
    for (int rate_hz = 1; rate_hz <= 5; rate_hz++) {
        scenario_t *bench = start_models(
            TEXT("{" IDLE "'duration_s': 1, 'board': 'gloc-detector', 'subject': {"
                 " 'preset': 'pilot', 'heart_rate_bpm': %d, 'heart_variation_pct': 0}}",
                 60 * rate_hz));
        for (int i = 0; i < 50; i++) {
            double time_s = 10.2 + (0.25 + i / 50.0) / rate_hz;
            assert_near((level_at(bench, "A0", time_s) - 2.5) / volts_per_unit,
                        filtered_pulse(rate_hz, i / 50.0), 0.001);
        }
    }
}

Test(body, head_motion_has_its_rms_and_is_slow)
{
    scenario_t *bench =
        start_models("{" IDLE "'duration_s': 1, 'subject': {'head_motion_rms_g': 0.2},"
                     " 'board': {'extends': 'uno', 'step_s': 0.01}}");
    const int count = 2000;
    double power = 0;
    double change_power = 0;
    for (int i = 0; i < count; i++) {
        double value = level_at(bench, "subject.head_motion_g", i);
        power += value * value / count;
        change_power += pow(level_at(bench, "subject.head_motion_g", i + 0.1) - value, 2) / count;
    }
    assert_near(sqrt(power), 0.2, 0.012);
    double rms_frequency_hz = sqrt(change_power / power) / (TWO_PI * 0.1);
    assert_near(rms_frequency_hz, 0.4, 0.1); // 0.29 for a band with a sharp edge at 0.5 Hz
}
