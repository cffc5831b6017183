#include "tests/support/support.h"

SCRATCH_SUITE(actions);

// Runs the echoing firmware, whose board has a sine of 1 Hz as `sensor`, and returns the traces.
static const char *trace(const char *actions, const char *options)
{
    write_json(
        "s.json",
        TEXT("{'firmware': '" TEST_IMAGE(
                 "echo.elf") "', 'duration_s': 1, 'actions': [%s],"
                             " 'board': {'extends': 'uno', 'vcc_v': 3.3, 'pins': {'A0': 'sensor'}, "
                             "'blocks':"
                             " {'sensor': {'type': 'generator', 'frequency_hz': 1, 'offset': 2}}}}",
             actions));
    result_t result = shell(TEXT("vitalrig run s.json %s", options));
    cr_assert_eq(result.status, 0, "%s", result.err);
    return result.out;
}

Test(actions, text_of_any_length_reaches_the_firmware_in_order)
{
    char text[601] = "";
    for (size_t i = 0; i < 600; i++) {
        text[i] = (char)('a' + i % 26);
    }
    const char *sent = TEXT("{'action': 'send', 'at_s': 0.2, 'hex': '21 0a'},"
                            "{'action': 'send', 'at_s': 0.1, 'text': '%s'}",
                            text);
    cr_assert_str_eq(trace(sent, "--serial -"), TEXT("%s!\n", text));
}

Test(actions, one_repeats_by_the_clock)
{
    cr_assert_str_eq(trace("{'action': 'send', 'at_s': 0.1, 'every_s': 0.25, 'text': 'a'},"
                           "{'action': 'send', 'at_s': 0.7, 'text': 'b'}",
                           "--serial -"),
                     "aaaba");
    const char *start = "{" IDLE "'board': 'uno', 'duration_s': 1, 'actions': [{'action': ";
    assert_contains(refusal(TEXT("%s'reset', 'on': 'serial', 'every_s': 1}]}", start)),
                    "goes with \"at_s\"");
    assert_contains(
        refusal(TEXT(
            "%s'set', 'signal': 'subject.heart_rate_bpm', 'to': 80, 'at_s': 0, 'every_s': 1}]}",
            start)),
        "cannot repeat");
}

Test(actions, another_baud_rate_garbles)
{
    const char *send = "{'action': 'send', 'at_s': 0.1, 'text': 'hello', 'baud': %d}";
    cr_assert_str_eq(trace(TEXT(send, 9600), "--serial -"), "hello");
    cr_assert_str_neq(trace(TEXT(send, 14400), "--serial -"), "hello");
}

Test(actions, a_line_sets_off_an_answer_and_only_once)
{
    cr_assert_str_eq(trace("{'action': 'send', 'at_s': 0.1, 'text': 'no\\nping\\n'},"
                           "{'action': 'send', 'on': 'serial', 'regex': '^p', 'text': 'pong\\n'}",
                           "--serial -"),
                     "no\nping\npong\n");
}

Test(actions, a_button_is_pressed_and_let_go_on_time)
{
    const char *log = trace("{'action': 'press', 'name': 'tap', 'at_s': 0.30003, 'pin': 'D2'}",
                            "--log - --signals tap,D13");
    assert_contains(log, "\n0.300030000,tap,1\n0.30003");
    assert_contains(log, ",D13,1\n0.400030000,tap,0\n0.40003");
    cr_assert_eq(count_occurrences(log, "\n"), 5);
}

Test(actions, a_pin_sets_off_a_repeated_action_after_its_delay)
{
    const char *log = trace("{'action': 'press', 'at_s': 0.1, 'pin': 'D2', 'for_s': 0.01},"
                            "{'action': 'press', 'on': 'D13', 'delay_s': 0.2, 'repeat': true,"
                            " 'pin': 'D2', 'for_s': 0.01},"
                            "{'action': 'press', 'at_s': 0.6, 'pin': 'D2', 'for_s': 0.01}",
                            "--log - --signals D13");
    // The second press is the action's own, so it does not set it off again.
    const char *const starts[] = {"\n0.10000", "\n0.30000", "\n0.60000", "\n0.80000"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        assert_contains(log, starts[i]);
    }
    cr_assert_eq(count_occurrences(log, ",1\n"), COUNT_OF(starts));
}

Test(actions, a_level_sets_one_off_at_the_step_after_it_crosses)
{
    const char *log =
        trace("{'action': 'press', 'name': 'low', 'on': 'sensor', 'below': 1.5, 'pin': 'D3'}",
              "--log - --signals low");
    assert_contains(log, "\n0.583500000,low,1\n"); // 7/12 s is 0.58333
}

#define AT_THE_QUARTERS "--csv - --rate 4 --signals A0"

Test(actions, a_sensor_fails_in_three_ways_and_recovers)
{
    const char *fault =
        "{'action': 'fault', 'signal': 'sensor', 'mode': '%s', 'at_s': 0.25, 'for_s': 0.4}";
    const char *rows = "time_s,A0\n0.000000000,2\n0.250000000,%s\n0.500000000,%s\n0.750000000,1\n";
    cr_assert_str_eq(trace(TEXT(fault, "off"), AT_THE_QUARTERS), TEXT(rows, "0", "0"));
    cr_assert_str_eq(trace(TEXT(fault, "stuck"), AT_THE_QUARTERS), TEXT(rows, "3", "3"));
    cr_assert_str_eq(trace(TEXT(fault, "saturated"), AT_THE_QUARTERS), TEXT(rows, "3.3", "3.3"));
}

Test(actions, a_short_change_gives_way_to_the_lasting_one_under_it)
{
    cr_assert_str_eq(trace("{'action': 'set', 'signal': 'A0', 'at_s': 0, 'to': 4, 'over_s': 1},"
                           "{'action': 'set', 'signal': 'A0', 'at_s': 0.4, 'to': 1, 'for_s': 0.2}",
                           AT_THE_QUARTERS),
                     "time_s,A0\n0.000000000,2\n0.250000000,2.5\n0.500000000,1\n0.750000000,3.5\n");
}

Test(actions, the_body_follows_a_value_that_is_set)
{
    const outcome_t *outcome = run(
        "{" IDLE "'board': 'uno', 'duration_s': 10, 'subject': {'heart_variation_pct': 0},"
        " 'actions': [{'action': 'set', 'at_s': 5, 'signal': 'subject.heart_rate_bpm', 'to': 240}],"
        " 'expect': [{'check': 'count', 'signal': 'subject.beat', 'from_s': 5, 'min': 0}]}");
    assert_near(figure(outcome->verdicts, "count"), 20, 0);
}

Test(actions, mistakes_are_refused)
{
    static const char *const cases[][2] = {
        {"'action': 'sned', 'at_s': 1", "\"send\"?"},
        {"'action': 'send', 'text': 'a'", "either \"at_s\" or \"on\""},
        {"'action': 'send', 'at_s': 1, 'text': 'a', 'port': 1", "the chip has 1 serial port,"},
        {"'action': 'send', 'at_s': 1", "one of \"text\", \"hex\" and \"file\""},
        {"'action': 'send', 'at_s': 1, 'file': 'gone'", "actions[0].file: gone: cannot open"},
        {"'action': 'send', 'at_s': 1, 'hex': '0a b'", "actions[0].hex: expected pairs"},
        {"'action': 'send', 'at_s': 1, 'text': 'a', 'repeat': true", "go with \"on\""},
        {"'action': 'press', 'pin': 'D2', 'on': 'subject.pulse'", "a signal with events"},
        {"'action': 'press', 'pin': 'D2', 'on': 'D3', 'regex': 'a'", "a signal with text"},
        {"'action': 'press', 'pin': 'D2', 'at_s': 1, 'name': 'serial'", "already has this name"},
        {"'action': 'fault', 'signal': 'D13', 'mode': 'off', 'at_s': 1", "is not a level"},
        {"'action': 'set', 'signal': 'subject.heart_rate_bpm', 'to': 0, 'at_s': 1", "30 to 700"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(refusal(TEXT("{" IDLE "'board': 'uno', 'duration_s': 2, 'actions': [{%s}]}",
                                     cases[i][0])),
                        cases[i][1]);
    }
}

#define SETTING(keys)                                                                              \
    "{" IDLE "'board': 'uno', 'duration_s': 1, 'actions': [{'action': 'set', 'at_s': 0.5, " keys   \
    "}]"

Test(actions, set_takes_a_flag_or_the_name_of_a_choice)
{
    const char *check = ", 'expect': [{'check': 'range', 'signal': 'subject.%s', 'from_s': 0.6,"
                        " 'min': %d, 'max': %d}]}";
    cr_assert_eq(run(TEXT("%s%s", SETTING("'signal': 'subject.rhythm', 'to': 'bigeminy'"),
                          TEXT(check, "rhythm", 2, 2)))
                     ->status,
                 STATUS_PASSED);
    cr_assert_eq(run(TEXT("%s%s", SETTING("'signal': 'subject.apnoea', 'to': true"),
                          TEXT(check, "apnoea", 1, 1)))
                     ->status,
                 STATUS_PASSED);
    assert_contains(refusal(SETTING("'signal': 'subject.rhythm', 'to': 'bigemini'") "}"),
                    "did you mean \"bigeminy\"");
    assert_contains(refusal(SETTING("'signal': 'subject.rhythm', 'to': 2, 'over_s': 1") "}"),
                    "a choice changes at once");
    assert_contains(refusal(SETTING("'signal': 'subject.spo2_pct', 'to': true") "}"),
                    "actions[0].to: expected a number");
}
