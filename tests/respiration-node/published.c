// The published estimators at the rates of the thesis's tables 3.4 and 3.5: one block for each.
#include <stdlib.h>

#include "tests/support/support.h"

SCRATCH_SUITE(published);

typedef struct {
    const char *board;
    double duration_s;
    double max_error_bpm;
    int rates_bpm[12]; // ends with 0
} trial_t;

static const trial_t finger = {
    "respiration-node", 55, 0.75, {9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39}};
static const trial_t chest = {"respiration-node-chest", 46, 0.5, {8, 13, 14, 24, 25, 28, 33, 58}};

static double error_bpm(const trial_t *trial, const char *subject, int truth_bpm)
{
    const outcome_t *outcome =
        run(TEXT("{'board': '%s', 'firmware': 'respiration-node-published', 'duration_s': %g,"
                 "'subject': {%s}, 'expect': [{'check': 'tracks', 'signal': 'breath_rate_bpm',"
                 " 'truth': %d, 'max_error': 100}]}",
                 trial->board, trial->duration_s, subject, truth_bpm));
    cr_assert(outcome->verdicts[0].passed, "%s", outcome->verdicts[0].measured);
    return figure(&outcome->verdicts[0], "max_error");
}

static void try_each_rate(const trial_t *trial)
{
    double sum_bpm = 0;
    double worst_bpm = 0;
    int count = 0;
    for (const int *rate = trial->rates_bpm; *rate; rate++, count++) {
        double off_bpm = error_bpm(trial, TEXT("'breath_rate_bpm': %d", *rate), *rate);
        cr_expect_leq(off_bpm, trial->max_error_bpm, "%d is read %g off", *rate, off_bpm);
        sum_bpm += off_bpm;
        worst_bpm = fmax(worst_bpm, off_bpm);
    }
    cr_log_info("%s: mean error %.3f, worst %.2f", trial->board, sum_bpm / count, worst_bpm);
}

Test(published, the_finger_is_within_the_published_error)
{
    try_each_rate(&finger);
}

Test(published, the_chest_is_within_the_published_error)
{
    try_each_rate(&chest);
}

// The inclusive cycles of a function: the last column but two of its row in a profile.
static double cycles_in(const char *profile, const char *function)
{
    const char *at = strstr(profile, TEXT("  %s\n", function));
    cr_assert(at, "%s is not in:\n%s", function, profile);
    for (int columns = 0; columns < 2; at--) {
        columns += at[0] != ' ' && at[-1] == ' ';
    }
    return strtod(at, NULL);
}

static const char *profile_of(const trial_t *trial)
{
    write_json("s.json",
               TEXT("{'board': '%s', 'firmware': 'respiration-node-published', 'duration_s': %g}",
                    trial->board, trial->duration_s));
    return shell("vitalrig run s.json --profile").out;
}

static double stage_cycles(const char *profile)
{
    return cycles_in(profile, "iir_filter") + cycles_in(profile, "decimate") +
           cycles_in(profile, "spectrum_add") + cycles_in(profile, "spectrum_strongest_bin");
}

Test(published, the_fingers_iir_takes_nearly_all_cycles_and_the_chest_a_tenth_as_many)
{
    const char *of_finger = profile_of(&finger);
    const char *of_chest = profile_of(&chest);
    assert_near(cycles_in(of_finger, "iir_filter") / stage_cycles(of_finger), 0.954, 0.03);
    cr_assert_gt(cycles_in(of_finger, "transform"), cycles_in(of_finger, "decimate"));
    double chest_cycles =
        stage_cycles(of_chest) + cycles_in(of_chest, "fir_filter") + cycles_in(of_chest, "fir_add");
    cr_assert_lt(10 * chest_cycles, stage_cycles(of_finger));
}

// What is left on z is of second order in the tilt, and noise lets it through now and then.
Test(published, z_goes_blind_supine)
{
    int hits = 0;
    int count = 0;
    for (const int *rate = chest.rates_bpm; *rate; rate++, count++) {
        const char *subject = TEXT("'breath_rate_bpm': %d, 'recline_deg': 90", *rate);
        hits += error_bpm(&chest, subject, *rate) <= chest.max_error_bpm;
    }
    cr_log_info("supine: %d of %d right", hits, count);
    cr_assert_lt(2 * hits, count);
}

// Its only reference is the pace that the subject was given, so a bin to either side will do.
Test(published, it_reads_the_recorded_chest)
{
    const char *axis = TEXT("{'recording': '%s', 'time_unit': 's', 'channel'",
                            public_recording("chest/pos1_accelerometer_data_4sbreathing.txt"));
    const char *subject =
        TEXT("'chest_x_g': %s: 2}, 'chest_y_g': %s: 3}, 'chest_z_g': %s: 4}", axis, axis, axis);
    cr_assert_leq(error_bpm(&chest, subject, 15), 1);
}

Test(published, recorded_fingers_stay_clear_of_the_rails)
{
    for (int record = 1; record <= 8; record++) {
        scenario_t *bench =
            start_models(TEXT("{'board': 'respiration-node',"
                              "'firmware': 'respiration-node-published', 'duration_s': 480, "
                              "'subject': {'pulse': {'recording': '%s', 'channel': 'PLETH',"
                              " 'rate_hz': 125, 'normalize': true}}}",
                              public_recording(TEXT("bidmc/bidmc_%02d_Signals.csv", record))));
        double furthest_v = 0;
        for (int i = 0; i < 480 * 20; i++) {
            furthest_v = fmax(furthest_v, fabs(level_at(bench, "noisy", i * 0.05) - 1.65));
        }
        cr_assert(furthest_v > 0.2 && furthest_v < 1.5, "record %d: %g V", record, furthest_v);
    }
}
