#include <math.h>

#include "tests/nirs-host/fixtures.h"

SCRATCH_SUITE(spectroscopy);

Test(spectroscopy, the_spacing_ratios_are_those_of_the_thesis)
{
    assert_near(spacing_ratio(NM_590, NM_660, NM_880), 4.143, 5e-4);
    assert_near(spacing_ratio(NM_625, NM_660, NM_880), 7.286, 5e-4);
    assert_near(spacing_ratio(NM_590, NM_605, NM_625), 2.333, 5e-4);
}

Test(spectroscopy, the_ratios_of_blood_at_75_percent_give_it_back)
{
    double absorbances[WAVELENGTH_COUNT] = {[NM_660] = 0.9993, [NM_880] = 1};
    assert_near(mixture_by_two(&haemoglobin_spectrum, absorbances, NM_660, NM_880).fraction, 0.75,
                1e-4);

    // The background is 1 wherever it is taken, so beta is the absorbance at 660 nm.
    double flat[WAVELENGTH_COUNT] = {[NM_590] = 1, [NM_660] = 0.07572, [NM_880] = 1};
    assert_near(mixture_by_three(&haemoglobin_spectrum, flat, NM_590, NM_660, NM_880).fraction,
                0.75, 1e-4);
}

Test(spectroscopy, the_solutions_are_the_thesis_equations)
{
    const double *o = haemoglobin_spectrum.oxy;
    const double *d = haemoglobin_spectrum.deoxy;
    double a[WAVELENGTH_COUNT] = {[NM_880] = 0.17, [NM_660] = 0.21, [NM_625] = 0.4};
    double r = a[NM_660] / a[NM_880];
    mixture_t two = mixture_by_two(&haemoglobin_spectrum, a, NM_660, NM_880);
    assert_near(two.fraction,
                (r * d[NM_880] - d[NM_660]) / (r * (d[NM_880] - o[NM_880]) + o[NM_660] - d[NM_660]),
                1e-12);
    assert_near(two.amount_cm_m,
                (a[NM_660] * (o[NM_880] - d[NM_880]) + a[NM_880] * (d[NM_660] - o[NM_660])) /
                    (d[NM_660] * o[NM_880] - d[NM_880] * o[NM_660]),
                1e-15);

    double l = 255.0 / 35;
    double beta = l * a[NM_660] / (a[NM_880] + (l - 1) * a[NM_625]);
    assert_near(mixture_by_three(&haemoglobin_spectrum, a, NM_625, NM_660, NM_880).fraction,
                (beta * (d[NM_880] + (l - 1) * d[NM_625]) - l * d[NM_660]) /
                    (l * (o[NM_660] - d[NM_660]) +
                     beta * ((l - 1) * (d[NM_625] - o[NM_625]) + d[NM_880] - o[NM_880])),
                1e-12);
}

Test(spectroscopy, more_light_than_without_blood_has_no_solution)
{
    double absorbances[WAVELENGTH_COUNT] = {[NM_660] = -0.1, [NM_880] = -0.1};
    cr_assert(isnan(mixture_by_two(&haemoglobin_spectrum, absorbances, NM_660, NM_880).fraction));
}

// By Beer and Lambert, with a gain for each LED that the host does not know.
static void store_tissue(made_t *made, mixture_t blood, mixture_t enzyme)
{
    static const double gains[WAVELENGTH_COUNT] = {3000, 4000, 3500, 6000, 2e4, 2e6};
    for (wavelength_t k = 0; k < WAVELENGTH_COUNT; k++) {
        double absorbance = mixture_absorbance(&haemoglobin_spectrum, blood, k) +
                            mixture_absorbance(&cytochrome_spectrum, enzyme, k);
        made_store(made, TEXT("%04lX", lround(gains[k] * pow(10, -absorbance))));
    }
}

Test(spectroscopy, a_calibration_on_a_known_state_recovers_the_others)
{
    made_t *made = made_start("a: LED1 1 0 1\nLED2 1 0 1\nLED3 1 0 1\nLED4 1 0 1\n"
                              "PORT 3\nLED5 1 0 1\nLED6 1 0 1\nPORT 1\nLOOP a forever");
    store_tissue(made, (mixture_t){0.75, 150e-6}, (mixture_t){0.75, 10e-6});
    store_tissue(made, (mixture_t){0.6, 165e-6}, (mixture_t){0.75, 10e-6});
    store_tissue(made, (mixture_t){0.75, 150e-6}, (mixture_t){0.5, 10e-6});
    deployment_t deployment = decoded(made);
    calibration_t calibration = calibration_default();
    cr_assert_eq(calibration_fit(&calibration, &deployment, (stretch_t){0, 1}), 1);
    assert_near(calibration.i0[NM_880], 4000, 2);
    assert_near(calibration.i0[NM_605], 2000, 1);

    reading_t reading = reading_of(&deployment.records[1]);
    tissue_state_t state = calibration_apply(&calibration, &reading);
    assert_near(state.saturation_2_pct, 60, 0.1);
    assert_near(state.saturation_3_590_pct, 60, 0.1);
    assert_near(state.saturation_3_625_pct, 60, 0.1);
    assert_near(state.blood_volume, 1.1, 0.002);

    reading = reading_of(&deployment.records[2]);
    state = calibration_apply(&calibration, &reading);
    assert_near(state.cytochrome_2_pct, 50, 0.5);
    assert_near(state.cytochrome_3_pct, 50, 0.5);
}
