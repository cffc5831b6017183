// The whole front end of the board `nirs-logger`, chopped by tests/firmware/chopper.c.
#include <complex.h>

#include "tests/support/tape.h"

SCRATCH_SUITE(nirs_board);

#define STILL "'subject': {'preset': 'human', 'pulse_strength': 0}"
#define SAMPLE_NS 731000 // out of step with the chopping and the lamps
#define MAX_SAMPLES 8000

typedef struct {
    timeline_t *timeline;
    signal_id_t signal;
    int64_t next_ns;
    const tape_t *address, *demodulator;
    size_t count;
    double time_s[MAX_SAMPLES], level_v[MAX_SAMPLES];
} trace_t;

typedef struct {
    const char *port;
    const char *world;    // sections of the scenario
    const char *firmware; // its settings
    const char *blocks;
    double from_s, to_s;
} bench_t;

static void take_samples(void *context, int64_t end_ns)
{
    trace_t *trace = context;
    for (; trace->next_ns < end_ns && trace->count < MAX_SAMPLES; trace->next_ns += SAMPLE_NS) {
        trace->time_s[trace->count] = s_from_ns(trace->next_ns);
        trace->level_v[trace->count++] =
            timeline_level(trace->timeline, trace->signal, trace->next_ns);
    }
}

static const trace_t *trace_of(bench_t bench)
{
    scenario_t *scenario =
        load(TEXT("{'firmware': {'file': '" TEST_IMAGE(
                      "chopper.elf") "', 'set': {%s}}, 'duration_s': %g,"
                                     " 'board': {'extends': 'nirs-logger', 'blocks': {%s}}, %s}",
                  bench.firmware ? bench.firmware : "", bench.to_s,
                  bench.blocks ? bench.blocks : "", bench.world ? bench.world : STILL));
    trace_t *trace = ARENA_NEW(test_arena(), trace_t);
    trace->timeline = scenario->timeline;
    trace->signal = signal_named(scenario, bench.port);
    trace->next_ns = ns_from_s(bench.from_s);
    timeline_add_use(trace->timeline, trace->signal, USE_WANTED);
    timeline_listen(trace->timeline, (listener_t){trace, .passing = take_samples});
    trace->address = tape_record(scenario, "PD4");
    trace->demodulator = tape_record(scenario, "PD7");
    run_loaded(scenario);
    cr_assert_gt(trace->count, 0);
    return trace;
}

static double mean_v(bench_t bench)
{
    const trace_t *trace = trace_of(bench);
    double sum_v = 0;
    for (size_t i = 0; i < trace->count; i++) {
        sum_v += trace->level_v[i];
    }
    return sum_v / (double)trace->count;
}

static double settled_v(const char *port, const char *firmware)
{
    return mean_v((bench_t){port, .firmware = firmware, .from_s = 0.6, .to_s = 0.8});
}

// The span must hold whole cycles.
static double amplitude_v(bench_t bench, double frequency_hz)
{
    const trace_t *trace = trace_of(bench);
    double complex sum = 0;
    double complex of_one = 0;
    double mean = 0;
    for (size_t i = 0; i < trace->count; i++) {
        double complex turn = cexp(I * TWO_PI * frequency_hz * trace->time_s[i]);
        sum += trace->level_v[i] * turn;
        of_one += turn;
        mean += trace->level_v[i] / (double)trace->count;
    }
    return 2 * cabs(sum - mean * of_one) / (double)trace->count;
}

Test(nirs_board, each_led_reads_mid_scale_on_a_human_and_about_half_of_it_on_a_penguin)
{
    for (int led = 1; led <= 6; led++) {
        bench_t bench = {led <= 4 ? "port_1" : "port_3", "'subject': {'preset': 'human'}",
                         TEXT("'led': %d", led), .from_s = 0.6, .to_s = 2.3};
        double human_v = mean_v(bench);
        assert_near(human_v, 2.5, 0.1);
        bench.world = "'subject': {}";
        assert_near(mean_v(bench) / human_v, 0.45, 0.1);
    }
    assert_near(settled_v("port_1", "'led': 0"), 0, 0.001);
    assert_near(settled_v("port_1", "'led': 7"), 0, 0.001);
    assert_near(settled_v("port_3", "'led': 5") / settled_v("port_1", "'led': 5"), 10, 1e-6);
}

// A square that droops by exp(-t / lag), times a square that is late by `late_s`.
static double coupled_share(double half_s, double late_s)
{
    const double lag_s = 1 / (TWO_PI * 59);
    double left = exp(-half_s / lag_s);
    return 2 / (1 + left) * lag_s / half_s * (2 * exp(-late_s / lag_s) - 1 - left);
}

Test(nirs_board, a_late_demodulator_and_slow_chopping_lose_what_the_formula_says)
{
    const double cycle_s = 1 / 8e6;
    double full_v = settled_v("port_1", "") / coupled_share(4211 * cycle_s, 0);
    assert_near(settled_v("port_1", "'half_period_cycles': 40000") / full_v,
                coupled_share(40000 * cycle_s, 0), 0.002);
    const char *late = "'lag_cycles': 1053";
    const trace_t *pins = trace_of((bench_t){"port_1", .firmware = late, .to_s = 0.01});
    double late_s = pins->demodulator->entries[2].time_s - pins->address->entries[2].time_s;
    assert_near(settled_v("port_1", late) / full_v, coupled_share(4211 * cycle_s, late_s), 0.001);
    cr_assert_eq(settled_v("port_1", "'lag_cycles': 4000"), 0);
}

static double modulated_v(const char *port, double frequency_hz)
{
    const char *blocks = TEXT("'tissue_660': {'type': 'generator', 'frequency_hz': %g,"
                              " 'offset': 0.03, 'amplitude': 0.0009}",
                              frequency_hz);
    bench_t bench = {port, .blocks = blocks, .from_s = 6, .to_s = 6 + 2 / frequency_hz};
    return amplitude_v(bench, frequency_hz);
}

Test(nirs_board, the_corner_is_at_3_4_hz_and_the_pulse_port_has_a_gain_of_19)
{
    double slow_v = modulated_v("port_1", 0.5) * hypot(1, 0.5 / 3.4);
    double corner_v = modulated_v("port_1", 3.4);
    assert_near(corner_v / slow_v, sqrt(0.5), 0.003);
    assert_near(modulated_v("port_2", 3.4) / corner_v, 19 / hypot(1, 1 / (TWO_PI * 0.47 * 3.4)),
                0.02);
    assert_near(mean_v((bench_t){"port_2", .from_s = 6, .to_s = 7}), 1.9, 0.01);
}

static double pulse_v(const char *subject, double rate_bpm)
{
    const char *world = TEXT("'subject': {" UNMODULATED "'heart_variation_pct': 0,"
                             " 'heart_rate_bpm': %g, %s}",
                             rate_bpm, subject);
    return amplitude_v((bench_t){"port_2", world, .from_s = 4, .to_s = 4 + 180 / rate_bpm},
                       rate_bpm / 60);
}

Test(nirs_board, the_pulse_stays_on_the_scale_of_port_2_whatever_the_level)
{
    const double noise_rms_v = 0.0044;
    double resting_v = pulse_v("'preset': 'human'", 77);
    cr_assert_gt(resting_v, 15 * noise_rms_v);
    cr_assert_gt(pulse_v("'preset': 'human', 'blood_volume': 1.5, 'spo2_pct': 85", 170),
                 10 * noise_rms_v);
    cr_assert_gt(pulse_v("'preset': 'human', 'blood_volume': 0.5", 77), resting_v);
    assert_near(pulse_v("'preset': 'penguin'", 77) / resting_v, 0.2, 0.05);
}

static const trace_t *trace_in(const char *light)
{
    return trace_of((bench_t){"port_1", TEXT(STILL ", 'environment': {%s}", light), .from_s = 0.8,
                              .to_s = 1.8});
}

// The rms by which a light moves port 1 from the same run in the dark, as a share of what its
// steady or flickering part would give with the chain's gain alone.
static double share_passed(const trace_t *dark, double lux, double flicker_hz)
{
    const double unchopped_v_per_lux = 0.015 * 70e-9 * 220e3 * 50;
    const char *flicker =
        flicker_hz > 0 ? TEXT(", 'flicker_depth': 1, 'flicker_hz': %g", flicker_hz) : "";
    const trace_t *lit = trace_in(TEXT("'ambient_lux': %g%s", lux, flicker));
    double power = 0;
    for (size_t i = 0; i < dark->count; i++) {
        power += pow(lit->level_v[i] - dark->level_v[i], 2) / (double)dark->count;
    }
    double share = sqrt(flicker_hz > 0 ? 2 * power : power) / (lux * unchopped_v_per_lux);
    cr_log_info("%g lux at %g Hz: %.3f mV rms, %.1f dB", lux, flicker_hz, 1000 * sqrt(power),
                20 * log10(share));
    return share;
}

// Ryland's series: a sideband on either side of each odd harmonic, behind the coupling.
static double sidebands(double flicker_hz)
{
    double power = 0;
    for (int n = -51; n <= 51; n += 2) {
        power += pow(4 / (TWO_PI * n) / hypot(1, (flicker_hz - n * 8e6 / 8422) / 3.4), 2);
    }
    return sqrt(power) / hypot(1, 59 / flicker_hz);
}

Test(nirs_board, ambient_light_is_rejected_unless_it_flickers_near_an_odd_harmonic)
{
    const trace_t *dark = trace_in("");
    cr_assert_lt(share_passed(dark, 10000, 0), 1e-6);
    const double flickers_hz[] = {100, 120, 950.89, 1000, 2850.68};
    for (size_t i = 0; i < COUNT_OF(flickers_hz); i++) {
        assert_near(share_passed(dark, 100, flickers_hz[i]) / sidebands(flickers_hz[i]), 1, 0.01);
    }
}

static double sunlit_v(double lux, double slip)
{
    const char *world = TEXT("'subject': {'preset': 'human', 'pulse_strength': 0,"
                             " 'sensor_slip': %g}, 'environment': {'ambient_lux': %g}",
                             slip, lux);
    return mean_v((bench_t){"port_1", world, .from_s = 0.6, .to_s = 0.7});
}

Test(nirs_board, sunlight_saturates_the_first_stage_and_far_less_does_once_the_head_slips)
{
    assert_near(sunlit_v(16800, 0), sunlit_v(0, 0), 0.001);
    assert_near(sunlit_v(17400, 0), 0, 0.001);
    assert_near(sunlit_v(830, 1), sunlit_v(0, 1), 0.001);
    cr_assert_gt(sunlit_v(0, 1), 0.3);
    assert_near(sunlit_v(870, 1), 0, 0.001);
}

Test(nirs_board, the_analog_side_follows_its_supply_and_draws_while_it_is_on)
{
    scenario_t *bench = start_models("{" IDLE "'duration_s': 1, 'board': 'nirs-logger'}");
    timeline_t *timeline = bench->timeline;
    timeline_set(timeline, signal_named(bench, "PD5"), 0, true);
    cr_assert_eq(level_at(bench, "port_4", 0.1), 0);
    cr_assert_eq(level_at(bench, "leds", 0.1), 0);
    timeline_set(timeline, signal_named(bench, "PD3"), ns_from_s(0.1), true);
    assert_near(level_at(bench, "port_4", 0.125), 2.5, 1e-9);
    assert_near(level_at(bench, "leds.current_ma", 0.15), 20, 1e-9);
    cr_assert_eq(level_at(bench, "leds.led", 0.15), 2);
    timeline_set(timeline, signal_named(bench, "PD3"), ns_from_s(0.2), false);
    cr_assert_eq(level_at(bench, "port_4", 0.31), 0);

    const outcome_t *outcome = run("{'firmware': '" TEST_IMAGE(
        "chopper.elf") "', 'duration_s': 1, 'board': 'nirs-logger', 'expect': ["
                       "{'check': 'range', 'signal': 'power.lit_led.current_ma', 'from_s': 0.2, "
                       "'min': 9.9, 'max': 10.1},"
                       "{'check': 'range', 'signal': 'power.analog.current_ma', 'from_s': 0.2, "
                       "'min': 14.9, 'max': 15.1}]}");
    cr_assert(outcome->verdicts[0].passed && outcome->verdicts[1].passed);
}
