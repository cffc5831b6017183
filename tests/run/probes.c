#include "tests/support/support.h"

SCRATCH_SUITE(probes);

static const outcome_t *run_variables(const char *image, const char *settings, const char *board,
                                      const char *checks)
{
    return run(TEXT("{'firmware': {'file': '%s%s.elf', 'set': {%s}}, 'duration_s': 0.5,"
                    " 'board': {'extends': 'uno', %s}, 'expect': [%s]}",
                    TEST_IMAGE(""), image, settings, board, checks));
}

#define RANGE_OF_P "{'check': 'range', 'signal': 'p', 'min': -1e20}"
#define COUNT_OF_P "{'check': 'count', 'signal': 'p', 'min': 0}"

static double value_of(const char *name, const char *settings)
{
    const outcome_t *outcome = run_variables(
        "variables", settings, TEXT("'probes': {'p': {'symbol': '%s'}}", name), RANGE_OF_P);
    cr_assert_eq(outcome->warnings.count, 0, "%s", outcome->warnings.messages[0]);
    cr_assert(figure(outcome->verdicts, "min") == figure(outcome->verdicts, "max"));
    return figure(outcome->verdicts, "min");
}

Test(probes, variables_are_read_and_set_as_their_types)
{
    assert_near(value_of("trim", ""), -3, 0);
    assert_near(value_of("offset", ""), -100000, 0);
    assert_near(value_of("gain", ""), 1.5, 0);
    assert_near(value_of("limit", "'limit': 65535"), 65535, 0);
    assert_near(value_of("trim", "'trim': -128"), -128, 0);
    assert_near(value_of("gain", "'gain': 2"), 2, 0);
    assert_near(value_of("enabled", "'enabled': true"), 1, 0);
}

Test(probes, a_value_that_its_variable_cannot_hold_is_refused)
{
    const char *const settings[] = {"'limit': 65536", "'limit': -1", "'trim': 128", "'enabled': 2"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        assert_contains(refusal(TEXT("{'board': 'uno', 'duration_s': 1, 'firmware': {'set': {%s},"
                                     " 'file': '" TEST_IMAGE("variables.elf") "'}}",
                                     settings[i])),
                        "does not fit");
    }
}

Test(probes, main_sees_the_setting_from_its_first_line)
{
    const outcome_t *outcome =
        run_variables("variables", "'limit': 321", "'vcc_v': 5",
                      "{'check': 'text', 'signal': 'serial', 'regex': '^limit 321$'}");
    cr_assert_eq(outcome->status, STATUS_PASSED, "%s", outcome->verdicts[0].measured);
}

Test(probes, without_debug_information_a_type_is_given_or_assumed_aloud)
{
    const outcome_t *told =
        run_variables("variables_untyped", "'gain': {'value': 4, 'type': 'float'}",
                      "'probes': {'p': {'symbol': 'gain', 'type': 'float'}}", RANGE_OF_P);
    assert_near(figure(told->verdicts, "max"), 4, 0);
    cr_assert_eq(told->warnings.count, 0);

    const outcome_t *assumed =
        run_variables("variables_untyped", "", "'probes': {'p': {'symbol': 'trim'}}", RANGE_OF_P);
    assert_contains(assumed->warnings.messages[0], "\"trim\", so it is taken as unsigned");
}

Test(probes, a_static_in_a_function_is_found_and_its_changes_are_events)
{
    const outcome_t *outcome = run_variables(
        "variables", "", "'probes': {'p': {'symbol': 'ticks'}}", RANGE_OF_P ", " COUNT_OF_P);
    assert_near(figure(&outcome->verdicts[0], "max"), 10, 0);
    assert_near(figure(&outcome->verdicts[1], "count"), 10, 0);
}

Test(probes, a_variable_is_never_read_half_written)
{
    const outcome_t *outcome = run_variables(
        "variables", "", "'step_s': 1.7e-5, 'probes': {'p': {'symbol': 'flipping'}}",
        "{'check': 'range', 'signal': 'p', 'from_s': 0.2, 'min': 16777215, 'max': 16777216},"
        "{'check': 'count', 'signal': 'p', 'min': 1000}");
    cr_assert_eq(outcome->status, STATUS_PASSED, "%s; %s", outcome->verdicts[0].measured,
                 outcome->verdicts[1].measured);
}

// The firmware prints "x=1 x=2.5 x=--", and then "x=12" with no end of line.
Test(probes, each_match_in_a_finished_line_is_a_reading)
{
    const outcome_t *outcome = run_variables(
        "variables", "", "'probes': {'p': {'serial': 'x=(\\\\S+)'}}",
        RANGE_OF_P ", " COUNT_OF_P ", {'check': 'text', 'signal': 'serial', 'regex': 'x=12'}");
    assert_contains(outcome->verdicts[0].measured, "1 to 2.5; not a number at 0.02");
    assert_near(figure(&outcome->verdicts[1], "count"), 3, 0);
    cr_assert(outcome->verdicts[2].passed);
}

// PB1 is high for 10 ms and low for 10 ms, five times.
Test(probes, a_pin_drives_blocks_with_its_voltage)
{
    const outcome_t *outcome = run_variables(
        "variables", "",
        "'vcc_v': 3.3, 'probes': {'p': {'pin': 'D9'}}, 'blocks': {'rc': {'type': 'rc', 'in': 'D9',"
        " 'response': 'low_pass', 'r_ohm': 1e4, 'c_f': 1e-6}}",
        COUNT_OF_P ", {'check': 'range', 'signal': 'rc', 'to_s': 0.065, 'min': 0}");
    assert_near(figure(&outcome->verdicts[0], "count"), 5, 0);
    assert_near(figure(&outcome->verdicts[1], "max"), 3.3 * (1 - exp(-1)), 0.002);
}

Test(probes, a_digital_input_sees_an_edge_at_its_instant)
{
    const outcome_t *outcome = run("{'firmware': '" TEST_IMAGE(
        "follower.elf") "', 'duration_s': 0.1,"
                        " 'board': {'extends': 'uno', 'pins': {'D2': {'start': 0, 'changes':"
                        "           [{'from_s': 0.05003, 'to': 5, 'curve': 'step'}]}}},"
                        " 'expect': [{'check': 'first', 'signal': 'PB5', 'min_s': 0.05003, "
                        "'max_s': 0.050032}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED, "%s", outcome->verdicts[0].measured);
}

Test(probes, a_signal_that_leaves_a_fields_range_is_held_there_with_a_warning)
{
    const outcome_t *outcome =
        run("{" IDLE "'board': 'uno', 'duration_s': 2, 'subject': {'heart_rate_bpm':"
            " {'type': 'generator', 'frequency_hz': 1, 'amplitude': 50, 'offset': 60}},"
            " 'expect': [{'check': 'range', 'signal': 'subject.heart_rate_bpm', 'min': 30}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED);
    cr_assert_eq(outcome->warnings.count, 1);
    assert_contains(outcome->warnings.messages[0],
                    "s.json:1: subject.heart_rate_bpm: reached 29.9");
}

Test(probes, a_silent_probe_says_what_it_saw_instead)
{
    const outcome_t *outcome =
        run_variables("variables", "", "'probes': {'p': {'serial': 'y=(.*)'}}", RANGE_OF_P);
    assert_contains(outcome->verdicts[0].measured,
                    "no value (it waits for the end of the line \"x=12\")");
}

Test(probes, a_line_that_is_still_being_sent_is_not_judged)
{
    const outcome_t *outcome = run(
        "{'firmware': '" TEST_IMAGE("variables.elf") "', 'board': 'uno', 'duration_s': 0.013,"
                                                     " 'expect': [{'check': 'text', 'signal': "
                                                     "'serial', 'regex': '^x', 'absent': true}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED, "%s", outcome->verdicts[0].measured);
}

Test(probes, a_voltage_beyond_the_supply_gets_one_warning)
{
    const outcome_t *outcome = run("{'firmware': '" TEST_IMAGE(
        "busy.elf") "', 'duration_s': 0.1,"
                    " 'board': {'extends': 'uno', 'pins': {'A0': 512}}}");
    cr_assert_eq(outcome->warnings.count, 1);
    assert_contains(outcome->warnings.messages[0], "puts 512 V on PC0");
}

Test(probes, a_pattern_without_a_group_gives_events_that_can_drive_a_block)
{
    const outcome_t *outcome = run("{'firmware': '" TEST_IMAGE(
        "echo.elf") "', 'duration_s': 2, 'board': {'extends': 'uno', "
                    "'probes': {'puff': {'serial': 'in'}}, 'blocks': {'air': {'type': 'lungs', "
                    "'breath': 'puff', 'rate_bpm': 120}}}, "
                    "'actions': [{'action': 'send', 'at_s': 0.1, 'text': 'in\\nout\\n'}, "
                    "{'action': 'send', 'at_s': 1, 'text': 'in\\n'}], "
                    "'expect': [{'check': 'count', 'signal': 'puff', 'min': 2, 'max': 2}, "
                    "{'check': 'range', 'signal': 'air', 'from_s': 1.19, 'to_s': 1.21, 'min': "
                    "0.9}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED);
}

static double count_of(const char *probe)
{
    const outcome_t *outcome =
        run_variables("variables", "", TEXT("'probes': {'p': {%s}}", probe), COUNT_OF_P);
    return figure(outcome->verdicts, "count");
}

Test(probes, options_drop_repeat_and_join_what_is_seen)
{
    static const struct {
        const char *probe;
        double count;
    } cases[] = {
        {"'serial': 'x=([0-9.]+)'", 2},
        {"'serial': 'x=([0-9.]+)', 'no_reading': [0, 2.5]", 1},
        {"'serial': '([0-9.]+)', 'every_s': 0.1", 1},
        {"'serial': '([0-9.]+)', 'heading': '^limit'", 2},
        {"'serial': '([0-9.]+)', 'heading': '^x'", 0},
        {"'serial': 'x=([0-9.]+)', 'pause_s': 0.01", 3},
        {"'symbol': 'limit', 'every_s': 0.1", 5},
        {"'symbol': 'ticks', 'every_s': 0.1, 'no_reading': [0, 10]", 1},
        {"'pin': 'PB1', 'edge': 'falling'", 5},
        {"'pin': 'PB1', 'edge': 'both'", 10},
        {"'pin': 'PB1', 'gap_s': 0.015", 5},
        {"'pin': 'PB1', 'gap_s': 0.025", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_eq(count_of(cases[i].probe), cases[i].count, "%s", cases[i].probe);
    }
}

Test(probes, a_number_on_a_screen_keeps_counting_until_it_goes)
{
    scenario_t *scenario =
        load("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno',"
             " 'parts': {'lcd': {'type': 'hd44780_pcf8574'}}, 'probes': {'p': {'text': 'lcd',"
             " 'regex': '([0-9]+)', 'every_s': 0.1, 'no_reading': [0]}}},"
             " 'expect': [" RANGE_OF_P ", " COUNT_OF_P "]}");
    run_t *shown = run_create(scenario, NULL);
    const char *const pictures[] = {"0", "72\n98", "--", "0"};
    for (int64_t i = 0; i < 4; i++) {
        run_until(shown, (i + 1) * NS_PER_S / 4 - NS_PER_S / 10);
        timeline_write_line(scenario->timeline, signal_named(scenario, "lcd"), run_now_ns(shown),
                            pictures[i], true);
    }
    const outcome_t *outcome = run_to_end(shown);
    assert_near(figure(&outcome->verdicts[0], "min"), 72, 0);
    assert_near(figure(&outcome->verdicts[0], "max"), 72, 0);
    assert_near(figure(&outcome->verdicts[1], "count"), 3, 0);
}

Test(probes, options_that_could_do_nothing_are_refused)
{
    static const char *const cases[][2] = {
        {"'serial': 'beat', 'no_reading': [0]", "needs a group"},
        {"'serial': '(.)', 'no_reading': ['--']", "expected a number"},
        {"'serial': '(.)', 'no_reading': 0", "no_reading"},
        {"'serial': '(.)', 'heading': '('", "heading"},
        {"'symbol': 'limit', 'no_reading': [0]", "goes with \"every_s\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(refusal(TEXT("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno',"
                                     " 'probes': {'p': {%s}}}}",
                                     cases[i][0])),
                        cases[i][1]);
    }
}
