#include "tests/support/support.h"

SCRATCH_SUITE(drivers);

static const outcome_t *run_slow_estimator(int stall_ms, double duration_s, const char *checks)
{
    return run(TEXT("{'board': {'extends': 'respiration-node-chest',"
                    "  'pins': {'ADC0': 1, 'ADC1': 2, 'ADC2': 3},"
                    "  'probes': {'taken': {'symbol': 'samples_taken'},"
                    "             'mixed_up': {'symbol': 'samples_mixed_up'}}},"
                    "'firmware': {'file': '" BUILD_DIR
                    "/tests/respiration-node/slow_estimator.elf',"
                    "  'set': {'stall_ms': %d}}, 'duration_s': %g, 'expect': [%s]}",
                    stall_ms, duration_s, checks));
}

static void assert_held(const outcome_t *outcome, size_t check_count)
{
    for (const verdict_t *verdict = outcome->verdicts; check_count-- > 0; verdict++) {
        cr_assert(verdict->passed, "%s %s: %s", verdict->check, verdict->signal, verdict->measured);
    }
}

Test(drivers, each_kind_of_report_reaches_its_probe)
{
    assert_held(run_slow_estimator(0, 1,
                                   "{'check': 'text', 'signal': 'serial', 'regex': '^rate 9.05$'},"
                                   "{'check': 'range', 'signal': 'breath_rate_bpm', 'min': 9.05,"
                                   " 'max': 14.25},"
                                   "{'check': 'count', 'signal': 'apnoea', 'min': 1, 'max': 1},"
                                   "{'check': 'count', 'signal': 'motion', 'min': 1, 'max': 1},"
                                   "{'check': 'count', 'signal': 'unsure', 'min': 1, 'max': 1},"
                                   "{'check': 'count', 'signal': 'withheld', 'min': 2, 'max': 2}"),
                6);
}

Test(drivers, falling_asleep_as_a_conversion_ends_mixes_up_no_channels)
{
    assert_held(run_slow_estimator(0, 41,
                                   "{'check': 'range', 'signal': 'taken', 'from_s': 40.5,"
                                   " 'min': 2400},"
                                   "{'check': 'range', 'signal': 'mixed_up', 'max': 0}"),
                2);
}

// Three seconds have 180 samples, of which the first 12 are for settling.
Test(drivers, a_quarter_second_of_work_loses_no_sample_and_more_is_reported)
{
    const char *format = "{'check': 'range', 'signal': 'taken', 'from_s': 3.01, 'min': %d,"
                         " 'max': %d},"
                         "{'check': 'text', 'signal': 'serial', 'regex': 'overrun', 'absent': %s}";
    assert_held(run_slow_estimator(240, 3.015, TEXT(format, 168, 168, "true")), 2);
    assert_held(run_slow_estimator(500, 3.015, TEXT(format, 150, 156, "false")), 2);
}

Test(drivers, it_samples_at_60_hz_and_sleeps_between)
{
    const outcome_t *outcome =
        run("{'board': 'respiration-node', 'firmware': 'respiration-node-published',"
            "'duration_s': 52, 'expect': ["
            "{'check': 'count', 'signal': 'adc0.sample_v', 'from_s': 1.01, 'to_s': 51.01,"
            " 'min': 3000, 'max': 3000},"
            "{'check': 'range', 'signal': 'adc0.jitter_s', 'from_s': 2, 'max': 0.00026},"
            "{'check': 'count', 'signal': 'adc1.sample_v', 'max': 0},"
            "{'check': 'range', 'signal': 'cpu.load_pct', 'from_s': 1, 'max': 5}]}");
    assert_held(outcome, 4);
}
