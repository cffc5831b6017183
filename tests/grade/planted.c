// `vitalrig grade` from end to end, with no help, on sketches that each have one planted fault.
#include <criterion/criterion.h>
#include <criterion/parameterized.h>

#include "tests/support/support.h"

SCRATCH_SUITE(planted);

#define GRADE "vitalrig grade " SOURCE("tests/grade/planted") " --jobs 1 "
#define OXIMETER SOURCE("scenarios/uno-max30102/oximeter/oximeter.ino")

typedef struct {
    int number; // in the sketch
    char trial[16];
    char cause[64];
} fault_t;

ParameterizedTestParameters(planted, each_fault_is_caught_and_named)
{
    static fault_t faults[] = {
        {1, "step-up", "it read 72 for 120: the reading hardly moves"},
        {2, "rest", "its beats were a metronome at 75 a minute"},
        {3, "rest", "it doubled the beats"},
        {4, "pulse-stops", "arrest, the reading stayed frozen at"},
        {5, "rates", "a long refractory time?"},
        {6, "rest", "as a 16-bit time would overflow"},
        {7, "step-up", "an overflow?"},
        {8, "clock-wraps", "When millis() wrapped, its readings stopped"},
        {9, "early-beats", "it missed small, early pulses"},
        {10, "step-up", "it samples only 5 times a second"},
        {11, "rest", "its readings come in steps of 20"},
    };
    return cr_make_param_array(fault_t, faults, COUNT_OF(faults));
}

ParameterizedTest(fault_t *fault, planted, each_fault_is_caught_and_named)
{
    result_t graded =
        shell(TEXT(GRADE "--set firmware.set.fault=%d --only %s", fault->number, fault->trial));
    cr_assert_eq(graded.status, STATUS_FAILED, "%s%s", graded.out, graded.err);
    assert_contains(graded.out, fault->cause);
}

Test(planted, without_a_fault_it_passes_those_trials)
{
    result_t graded = shell(GRADE "--only rest,rates,step-up,pulse-stops,clock-wraps,early-beats");
    cr_assert_eq(graded.status, STATUS_PASSED, "%s%s", graded.out, graded.err);
    assert_contains(graded.out, "6 of 6 trials passed");
}

Test(planted, a_wrong_curve_is_caught_and_the_right_one_passes)
{
    write_json("low.json",
               "{'extends': 'saturation', 'question': 'And at 75 %?', 'cases': [{'name':"
               " 'low', 'vary': 'subject.spo2_pct', 'values': [75]}], 'figures': []}");
    result_t graded = shell("sed 's/return 94.845 .*/return 110 - 17 * ratio;/' " OXIMETER
                            " >wrong.ino && vitalrig grade wrong.ino --trials low.json --only low");
    cr_assert_eq(graded.status, STATUS_FAILED, "%s%s", graded.out, graded.err);
    assert_contains(graded.out, "for 75: its curve is too high");
    graded = shell("vitalrig grade " OXIMETER " --trials low.json --only low");
    assert_contains(graded.out, "1 of 1 trial passed");
}

Test(planted, the_command_of_a_failure_opens_it_and_a_baseline_forgives_it)
{
#define FROZEN GRADE "--only pulse-stops --set firmware.set.fault=4 "
    result_t graded = shell(FROZEN "--json frozen.json");
    const char *command = strstr(graded.out, "vitalrig view ");
    cr_assert(command, "%s", graded.out);
    result_t viewed =
        shell(TEXT("%.*s --screenshot moment.png", (int)strcspn(command, "\n"), command));
    cr_assert(viewed.status != STATUS_BAD_INPUT && *read_text("moment.png"), "%s", viewed.err);
    cr_assert_eq(shell(FROZEN "--baseline frozen.json").status, STATUS_PASSED);
}

Test(planted, the_pulse_monitor_passes_every_trial_that_applies)
{
    result_t graded = shell("vitalrig grade pulse-monitor");
    cr_assert_eq(graded.status, STATUS_PASSED, "%s%s", graded.out, graded.err);
    assert_contains(graded.out, "16 of 16 trials passed, 2 skipped");
}
