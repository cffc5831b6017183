// The mouse oximeter's circuit against the figures of Aigner (2012).
#include <complex.h>

#include "tests/support/support.h"

SCRATCH_SUITE(oximeter);

static scenario_t *start_circuit(const char *blocks, const char *environment)
{
    return start_models(TEXT("{" IDLE_1284P "'duration_s': 1, 'subject': {'pulse_strength': 0},"
                             " 'board': {'extends': 'mouse-oximeter', 'blocks': {%s}},"
                             " 'environment': {%s}}",
                             blocks, environment));
}

static const char *sine(double frequency_hz, double amplitude, double offset)
{
    return TEXT("{'type': 'generator', 'frequency_hz': %g, 'amplitude': %g, 'offset': %g}",
                frequency_hz, amplitude, offset);
}

static void set_pin(scenario_t *bench, const char *pin, double time_s, bool is_high)
{
    timeline_set(bench->timeline, signal_named(bench, pin), ns_from_s(time_s), is_high);
}

Test(oximeter, the_led_draws_the_currents_measured_on_the_bench_while_its_pin_is_low)
{
    scenario_t *bench = start_circuit("'ir_led': {'in': 0.66}, 'red_led': {'in': 2}", "");
    assert_near(level_at(bench, "ir_led.current_a", 0), 2e-3, 0.02e-3);
    assert_near(level_at(bench, "red_led.current_a", 0), 50.8e-3, 0.1e-3);
    set_pin(bench, "PB1", 0.0101, true);
    cr_assert_eq(level_at(bench, "red_led", 0.0101), 0);
    cr_assert_gt(level_at(bench, "ir_led", 0.0101), 0);
}

Test(oximeter, the_first_stage_gives_2_2_volts_a_microampere_up_to_15_4_khz)
{
    const double frequencies_hz[] = {100, 15400};
    const double gains_ohm[] = {2.2e6, 2.2e6 / sqrt(2)};
    for (size_t i = 0; i < COUNT_OF(gains_ohm); i++) {
        scenario_t *bench =
            start_circuit(TEXT("'photodiode': %s", sine(frequencies_hz[i], 1e-7, 5e-7)), "");
        double gain_ohm = cabs(response_at(bench, "transimpedance", frequencies_hz[i], 1e-7, 0.01));
        assert_near(gain_ohm / gains_ohm[i], 1, 0.005);
    }
}

Test(oximeter, the_second_stage_has_a_gain_of_40_and_its_corner_at_8_12_hz)
{
    const double gains[][2] = {{0.5, 39.9}, {3.3, 37.1},  {5, 34.1},
                               {7.5, 29.4}, {8.12, 28.3}, {50, 6.4}};
    for (size_t i = 0; i < COUNT_OF(gains); i++) {
        scenario_t *bench = start_circuit(
            TEXT("'ir_stage_2': {'reference': 1.5, 'in': %s}", sine(gains[i][0], 0.01, 1.5)), "");
        double complex gain = response_at(bench, "ADC2", gains[i][0], 0.01, 0.5);
        assert_near(cabs(gain), gains[i][1], 0.07);
        cr_assert_lt(creal(gain), 0);
    }
}

static double stage_1_v(const char *led_json, double lux)
{
    scenario_t *bench = start_circuit(led_json, TEXT("'ambient_lux': %g", lux));
    set_pin(bench, "PB2", 0, true);
    return level_at(bench, "ADC0", 0.1);
}

Test(oximeter, a_thousand_lux_equal_the_led_at_20_ma_and_sunlight_saturates)
{
    const char *lit = "'ir_led': {'in': 1.155}";
    assert_near(stage_1_v("", 0), 0.43, 1e-6);
    assert_near(stage_1_v(lit, 0), 1.46, 0.05); // the window of the LED's control loop
    assert_near(stage_1_v("", 1000), stage_1_v(lit, 0), 0.04);
    assert_near(stage_1_v(lit, 500) - stage_1_v(lit, 0), stage_1_v("", 500) - 0.43, 1e-4);
    assert_near(stage_1_v(lit, 50000), 3.3, 1e-9);
}

Test(oximeter, an_open_switch_holds_its_channel_whatever_the_light_does)
{
    scenario_t *bench = start_circuit("'ir_led': {'in': 1.155}", "");
    double lit_v = level_at(bench, "ADC0", 0.01);
    set_pin(bench, "PB0", 0.01, true);
    set_pin(bench, "PB3", 0.01, true);
    assert_near(level_at(bench, "ADC0", 1), lit_v, 1e-9);
    assert_near(level_at(bench, "ADC1", 1), 0.43, 1e-6);
}
