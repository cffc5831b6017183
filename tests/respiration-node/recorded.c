// `respiration-node` on public recordings, through the boards and the ADC.
#include <stdlib.h>

#include "tests/respiration-node/cases.h"
#include "tests/respiration-node/score.h"
#include "tests/support/support.h"

SCRATCH_SUITE(recorded);

Test(recorded, the_bidmc_records_are_read_within_the_targets)
{
    public_recording("bidmc/bidmc_01_Signals.csv");
    double errors_bpm[BIDMC_RECORDS], mean_bpm = 0, coverage = 0;
    for (size_t i = 0; i < BIDMC_RECORDS; i++) {
        case_t test = {test_arena(), 1, i, BIDMC_RECORDS, public_recording("."), false};
        score_t score;
        problem_t problem = {0};
        const char *scenario = case_scenario(&test, case_bidmc(&test), "respiration-node");
        cr_assert(score_run(&score, test_arena(), scenario, &problem), "%s", problem.message);
        errors_bpm[i] = score_mean_error_bpm(&score);
        mean_bpm += errors_bpm[i] / BIDMC_RECORDS;
        coverage += score_coverage(&score) / BIDMC_RECORDS;
        cr_log_info("record %zu: %.2f in %.0f %%", i + 1, errors_bpm[i],
                    100 * score_coverage(&score));
    }
    cr_expect_leq(median_of(errors_bpm, BIDMC_RECORDS), 1.0);
    cr_expect_leq(mean_bpm, 1.5);
    cr_expect_geq(coverage, 0.9);
}

static void assert_tracks(const char *board, const char *subject, double truth_bpm, int from_s,
                          int duration_s)
{
    const outcome_t *outcome =
        run(TEXT("{'board': '%s', 'firmware': 'respiration-node', 'duration_s': %d,"
                 "'subject': {%s}, 'expect': [{'check': 'tracks', 'signal': 'breath_rate_bpm',"
                 " 'truth': %g, 'from_s': %d, 'max_error': 1, 'min_coverage': 0.9}]}",
                 board, duration_s, subject, truth_bpm, from_s));
    cr_log_info("%s", outcome->verdicts[0].measured);
    cr_assert(outcome->verdicts[0].passed, "%s", outcome->verdicts[0].measured);
}

// The subject was paced at 15.
Test(recorded, the_chest_is_read_within_one_breath)
{
    const char *axis = TEXT("{'recording': '%s', 'time_unit': 's', 'channel'",
                            public_recording("chest/pos1_accelerometer_data_4sbreathing.txt"));
    assert_tracks(
        "respiration-node-chest",
        TEXT("'chest_x_g': %s: 2}, 'chest_y_g': %s: 3}, 'chest_z_g': %s: 4}", axis, axis, axis), 15,
        33, 55);
}

// The patient breathes at an even 18 for the first three minutes.
Test(recorded, an_arterial_pressure_will_do_for_a_pulse)
{
    assert_tracks("respiration-node",
                  TEXT("'pulse': {'recording': '%s', 'channel': 'ABP', 'normalize': true}",
                       public_recording("wfdb/03700181.hea")),
                  18, 33, 120);
}
