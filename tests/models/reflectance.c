// The body under the logger's head: six wavelengths, the cold, and the thermometer.
#include "tests/support/support.h"

SCRATCH_SUITE(reflectance);

#define STILL "'preset': 'human', 'pulse_strength': 0, "

static scenario_t *start_logger(const char *subject, const char *environment)
{
    return start_models(TEXT("{" IDLE "'duration_s': 1, 'subject': {%s}, 'environment': {%s},"
                             " 'board': {'extends': 'nirs-logger', 'step_s': 0.01}}",
                             subject, environment));
}

static double density(const char *subject, int wavelength_nm)
{
    return -log10(level_at(start_logger(subject, ""), TEXT("tissue_%d", wavelength_nm), 0));
}

static double blood_density(double saturation_pct, double volume, int wavelength_nm)
{
    return density(TEXT(STILL "'tissue_saturation_pct': %g, 'blood_volume': %g", saturation_pct,
                        volume),
                   wavelength_nm) -
           density(STILL "'blood_volume': 0", wavelength_nm);
}

Test(reflectance, blood_at_75_percent_gives_the_ratios_worked_out_from_prahls_table)
{
    double red = blood_density(75, 1, 660);
    double infrared = blood_density(75, 1, 880);
    const double span = (880.0 - 590) / (660 - 590);
    assert_near(red / infrared, 0.9993, 0.0001);
    assert_near(span * red / (infrared + (span - 1) * blood_density(75, 1, 590)), 0.07572, 0.00001);
    assert_near(infrared, 2 * 75e-6 * (0.75 * 1154 + 0.25 * 726.44), 1e-5);
    assert_near(blood_density(75, 1.3, 880) / infrared, 1.3, 1e-9);
}

// Reduced less oxidised, in 1/(cm mmol/L).
static double cytochrome_difference(int wavelength_nm)
{
    const char *subject =
        TEXT("{'type': 'tissue', 'wavelength_nm': %d, 'pulse': 0, 'spo2_pct': 98,"
             " 'cytochrome_umol_per_l': 10, 'path_mm': 10, 'cytochrome_oxidised_pct'",
             wavelength_nm);
    scenario_t *bench =
        start_blocks(TEXT("{'reduced': %s: 0}, 'oxidised': %s: 100}}", subject, subject));
    return 100 * log10(level_at(bench, "oxidised", 0) / level_at(bench, "reduced", 0));
}

Test(reflectance, cytochrome_agrees_with_rows_that_the_model_lacks_and_with_a_second_spectrum)
{
    assert_near(cytochrome_difference(598), 34.972 - 21.043, 0.5);
    assert_near(cytochrome_difference(612), 26.929 - 15.336, 0.5);
    assert_near(cytochrome_difference(935), 1.526 - 2.839, 0.02);
    // UCL's difference spectrum, which was measured apart and holds a little of other cytochromes.
    const double oxidised_less_reduced[][2] = {
        {800, 2.261}, {830, 2.326}, {880, 2.060}, {950, 1.152}};
    for (size_t i = 0; i < COUNT_OF(oxidised_less_reduced); i++) {
        const double *row = oxidised_less_reduced[i];
        assert_near(-cytochrome_difference((int)row[0]) / row[1], 1, 0.08);
    }
}

Test(reflectance, blood_swamps_the_cytochrome_and_feathers_take_more_of_short_waves)
{
    double normal = density(STILL "'spo2_pct': 98", 605);
    double by_blood = density(STILL "'spo2_pct': 97", 605) - normal;
    double by_cytochrome = density(STILL "'cytochrome_oxidised_pct': 79", 605) - normal;
    assert_near(by_blood / by_cytochrome, 75 * (12040.4 - 1958.6) / (3 * (43304 - 19611)), 0.01);
    assert_near(density(STILL "'feather_od': 1", 605) - normal, 660.0 / 605, 1e-9);
}

static double motion_rms_pct(const char *subject)
{
    scenario_t *bench = start_logger(subject, "");
    const int count = 1000;
    double power = 0;
    for (int i = 0; i < count; i++) {
        power += pow(level_at(bench, "head.motion_pct", i * 0.2), 2) / count;
    }
    return sqrt(power);
}

Test(reflectance, activity_shakes_the_head_and_a_loose_one_sees_no_blood)
{
    cr_assert_eq(motion_rms_pct(STILL "'activity': 0.8"), 0);
    assert_near(motion_rms_pct(STILL "'activity': 1.5"), 1.96, 0.15);
    assert_near(motion_rms_pct(STILL "'sensor_slip': 0.5"), 5, 0.4);
    cr_assert_eq(density(STILL "'sensor_slip': 1", 590),
                 density(STILL "'in_sensor': false, 'blood_volume': 2", 880));
}

Test(reflectance, cold_air_takes_pulse_blood_and_warmth_from_the_skin)
{
    scenario_t *bench = start_logger("", "'air_temperature_c': {'start': 2, 'changes': [{'from_s': "
                                         "1, 'to': -20, 'curve': 'step'}]}");
    cr_assert_eq(level_at(bench, "subject.blood_volume", 0), 1);
    assert_near(level_at(bench, "subject.skin_temperature_c", 0), 33.7, 0.01);
    assert_near(level_at(bench, "subject.vasoconstriction", 61), 1 - exp(-1), 0.001);
    assert_near(level_at(bench, "subject.blood_volume", 900), 0.7, 0.001);
    assert_near(level_at(bench, "subject.perfusion_pct", 900), 0.1, 0.001);
    assert_near(level_at(bench, "subject.skin_temperature_c", 900), -20 + 59.3 * 0.85 * 0.6, 0.05);
}

static scenario_t *start_thermometer(const char *subject)
{
    scenario_t *bench = start_logger(subject, "'air_temperature_c': 18");
    timeline_set(bench->timeline, signal_named(bench, "PD3"), 0, true);
    return bench;
}

static double reading_c(scenario_t *bench, double time_s)
{
    return (level_at(bench, "port_4", time_s) / 4 + 2.23) * 100 - 273.15;
}

Test(reflectance, the_thermometer_gives_40_mv_a_kelvin_with_a_lag_of_18_6_s)
{
    scenario_t *bench = start_thermometer("'skin_temperature_c': {'start': 20, 'changes': "
                                          "[{'from_s': 200, 'to': 30, 'curve': 'step'}]}");
    assert_near(reading_c(bench, 0.1), 20, 0.001);
    assert_near(reading_c(bench, 60), 20.15, 0.01); // by its own current
    double before_v = level_at(bench, "port_4", 200);
    double after_a_lag_v = level_at(bench, "port_4", 218.6);
    double rise_v = level_at(bench, "port_4", 500) - before_v;
    assert_near(rise_v, 10 * 0.040, 1e-5);
    assert_near(-18.6 / log(1 - (after_a_lag_v - before_v) / rise_v), 18.6, 0.01);
}

Test(reflectance, off_the_skin_it_takes_15_to_20_minutes_to_cool)
{
    scenario_t *bench = start_logger("'skin_temperature_c': 33, 'in_sensor': {'start': 1,"
                                     " 'changes': [{'from_s': 1, 'to': 0, 'curve': 'step'}]}",
                                     "'air_temperature_c': 18");
    cr_assert_gt(level_at(bench, "thermometer.temperature_c", 15 * 60), 18.2);
    assert_near(level_at(bench, "thermometer.temperature_c", 20 * 60), 18, 0.2);
}
