#include <malloc.h>

#include "tests/api/client.h"

CLIENT_SUITE(changing);

// The firmware lights D13 while D2 is low.
Test(changing, a_pin_is_driven_and_released_at_once)
{
    open_uno(TEST_IMAGE("echo.elf"));
    ok(vitalrig_run_until(RIG, 0.01023));
    ok(vitalrig_drive(RIG, "D2", 0));
    assert_near(next_event("D13", 0.1)->time_s, 0.01023 + 1e-6, 1e-6);
    ok(vitalrig_run_until(RIG, 0.5));
    cr_assert_eq(value_of("D13"), 1);
    ok(vitalrig_release(RIG, "PD2"));
    ok(vitalrig_run_until(RIG, 0.500005));
    cr_assert_eq(value_of("D13"), 0);
}

Test(changing, text_is_sent_in_order)
{
    open_uno(TEST_IMAGE("echo.elf"));
    ok(vitalrig_run_until(RIG, 0.01));
    ok(vitalrig_send(RIG, NULL, "say \"one\"\n"));
    ok(vitalrig_act(RIG, "{\"action\": \"send\", \"hex\": \"32 0a\"}"));
    ok(vitalrig_act(RIG, "{\"action\": \"send\", \"text\": \"3\\n\", \"on\": \"serial\","
                         " \"regex\": \"^2\"}"));
    cr_assert_str_eq(next_event("serial", 0.1)->text, "say \"one\"");
    cr_assert_str_eq(next_event("serial", 0.1)->text, "2");
    cr_assert_str_eq(next_event("serial", 0.1)->text, "3");
}

Test(changing, a_value_is_held_until_it_is_released_to_the_scenarios_own_action)
{
    ok(vitalrig_override(RIG, "duration_s", "30"));
    ok(vitalrig_override(RIG, "subject.heart_rate_bpm", "50"));
    ok(vitalrig_override(RIG, "actions.+",
                         "{\"action\": \"set\", \"signal\": \"subject.heart_rate_bpm\","
                         " \"to\": 60, \"at_s\": 1}"));
    open_uno(TEST_IMAGE("idle.elf"));
    cr_assert_eq(value_of("subject.heart_rate_bpm"), 50);
    ok(vitalrig_run_until(RIG, 2));
    ok(vitalrig_set(RIG, "subject.heart_rate_bpm", 180));
    cr_assert_eq(value_of("subject.heart_rate_bpm"), 180);
    double beats = value_of("subject.beat");
    ok(vitalrig_run_until(RIG, 7));
    assert_near(value_of("subject.beat") - beats, 15, 2);

    assert_code(vitalrig_set(RIG, "subject.heart_rate_bpm", 9000), VITALRIG_BAD_INPUT, "9000");
    cr_assert_eq(value_of("subject.heart_rate_bpm"), 180);
    ok(vitalrig_release(RIG, "subject.heart_rate_bpm"));
    cr_assert_eq(value_of("subject.heart_rate_bpm"), 60);
}

Test(changing, a_short_change_gives_way_to_the_one_before)
{
    open_uno(TEST_IMAGE("idle.elf"));
    ok(vitalrig_set(RIG, "subject.spo2_pct", 90));
    ok(vitalrig_act(RIG, "{\"action\": \"set\", \"signal\": \"subject.spo2_pct\", \"to\": 70,"
                         " \"over_s\": 0.2, \"for_s\": 0.3}"));
    ok(vitalrig_run_until(RIG, 0.1));
    assert_near(value_of("subject.spo2_pct"), 80, 1e-6);
    ok(vitalrig_run_until(RIG, 0.4));
    cr_assert_eq(value_of("subject.spo2_pct"), 90);
}

Test(changing, thousands_of_changes_meet_no_limit_and_take_no_memory)
{
    ok(vitalrig_override(RIG, "duration_s", "20"));
    open_uno(TEST_IMAGE("echo.elf"));
    ok(vitalrig_run_until(RIG, 0.01));
    size_t early_bytes = 0;
    for (int i = 0; i < 3000; i++) {
        ok(vitalrig_set(RIG, "subject.heart_rate_bpm", 60 + i % 50));
        ok(vitalrig_drive(RIG, "D2", 5));
        ok(vitalrig_drive(RIG, "D2", 0));
        ok(vitalrig_send(RIG, NULL, "x\n"));
        next_event("D13", 0.001);
        ok(vitalrig_release(RIG, "D2"));
        cr_assert_str_eq(next_event("serial", 0.01)->text, "x");
        cr_assert_eq(value_of("subject.heart_rate_bpm"), 60 + i % 50);
        early_bytes = i == 100 ? mallinfo2().uordblks : early_bytes;
    }
    cr_assert_leq(mallinfo2().uordblks, early_bytes + 20000);
}

Test(changing, changes_give_the_same_log_as_a_scenarios_actions)
{
    ok(vitalrig_override(RIG, "board", "uno-pulse-sensor"));
    open_uno(TEST_IMAGE("echo.elf"));
    ok(vitalrig_output(RIG, "log", "live.csv", "*", 0));
    ok(vitalrig_run_until(RIG, 0.1234));
    ok(vitalrig_drive(RIG, "D2", 0));
    ok(vitalrig_send(RIG, NULL, "hello\n"));
    ok(vitalrig_run_until(RIG, 0.2));
    ok(vitalrig_release(RIG, "D2"));
    ok(vitalrig_set(RIG, "subject.heart_rate_bpm", 200));
    ok(vitalrig_finish(RIG));
    cr_assert_eq(
        status_of("echo '{\"board\": \"uno-pulse-sensor\", \"duration_s\": 1, \"actions\": ["
                  "{\"action\": \"press\", \"pin\": \"D2\", \"at_s\": 0.1234, \"for_s\": 0.0766},"
                  "{\"action\": \"send\", \"text\": \"hello\\u000a\", \"at_s\": 0.1234},"
                  "{\"action\": \"set\", \"signal\": \"subject.heart_rate_bpm\", \"to\": 200,"
                  " \"at_s\": 0.2}]}' >s.json && vitalrig run s.json --firmware %s --log log.csv "
                  "--signals '*' >/dev/null && grep -q hello log.csv && cmp log.csv live.csv",
                  TEST_IMAGE("echo.elf")),
        0);
}

Test(changing, each_node_goes_by_its_name)
{
    ok(vitalrig_override(RIG, "nodes.a.firmware", TEST_IMAGE("variables.elf")));
    ok(vitalrig_override(RIG, "nodes.b.firmware", TEST_IMAGE("echo.elf")));
    ok(vitalrig_open_text(RIG, "{\"duration_s\": 1, \"nodes\": {\"a\": {\"board\": \"uno\"},"
                               " \"b\": {\"board\": \"uno\"}}}"));
    for (int i = 1; i <= 100; i++) {
        ok(vitalrig_run_until(RIG, i * 1e-4));
    }
    cr_assert_eq(variable("a.limit"), 7);
    assert_code(vitalrig_write_variable(RIG, "limit", 1), VITALRIG_BAD_INPUT, "NODE.NAME");
    assert_code(vitalrig_send(RIG, NULL, "?"), VITALRIG_BAD_INPUT, "a, b");
    ok(vitalrig_send(RIG, "b", "hi\n"));
    ok(vitalrig_drive(RIG, "b.D2", 0));
    cr_assert_str_eq(next_event("b.serial", 0.1)->text, "hi");
    cr_assert_eq(value_of("b.D13"), 1);
    ok(vitalrig_release(RIG, "b.D2"));
    ok(vitalrig_run_until(RIG, 0.5));
    cr_assert_eq(value_of("b.D13"), 0);
}

// The firmware answers on PB1 with each letter moved on by one.
Test(changing, text_is_sent_to_any_pin)
{
    ok(vitalrig_override(RIG, "board", "{\"mcu\": \"attiny85\", \"clock_hz\": 16e6}"));
    ok(vitalrig_override(RIG, "board.probes.any", "{\"serial\": \".\", \"pin\": \"PB1\"}"));
    open_uno(TEST_IMAGE("soft_echo_tiny85.elf"));
    ok(vitalrig_act(RIG, "{\"action\": \"send\", \"pin\": \"PB0\", \"text\": \"HAL\\n\","
                         " \"delay_s\": 0.02}"));
    cr_assert_str_eq(next_event("serial.PB1", 0.1)->text, "IBM");
}
