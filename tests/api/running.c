#include "tests/api/client.h"

CLIENT_SUITE(running);

// The timer toggles PB1 every 0.1 s.
Test(running, it_pauses_between_steps_at_the_very_time)
{
    open_uno(TEST_IMAGE("ticker.elf"));
    double rise_s = next_event("PB1", 1)->time_s;
    ok(vitalrig_run_until(RIG, rise_s + 0.2 - 1e-6));
    assert_near(vitalrig_time(RIG), rise_s + 0.2 - 1e-6, 1e-9);
    cr_assert_eq(value_of("PB1"), 0);
    ok(vitalrig_run_until(RIG, rise_s + 0.2 + 1e-6));
    cr_assert_eq(value_of("D9"), 1);
}

Test(running, a_wait_gives_up_at_its_limit_and_the_run_goes_on)
{
    open_uno(TEST_IMAGE("ticker.elf"));
    const vitalrig_event_t *event = next_event("serial", 0.05);
    cr_assert_str_eq(event->text, "1");
    double from_s = vitalrig_time(RIG);
    assert_code(vitalrig_wait(RIG, "PB1", 0.0123, &event), VITALRIG_TIMED_OUT, "\"PB1\"");
    cr_assert_null(event);
    assert_near(vitalrig_time(RIG), from_s + 0.0123, 1e-9);
    assert_near(next_event("PB1", INFINITY)->time_s, 0.1, 0.005);
    assert_code(vitalrig_wait(RIG, "serial", INFINITY, NULL), VITALRIG_ENDED, "ended at 1 s");
}

typedef struct {
    double rises_s[400];
    size_t rise_count, fall_count;
} edges_t;

static void note_edge(void *context, const vitalrig_event_t *event)
{
    edges_t *edges = context;
    if (event->value == 0) {
        edges->fall_count++;
    } else if (edges->rise_count < 400) {
        edges->rises_s[edges->rise_count++] = event->time_s;
    }
}

// TXD has several edges in each step.
Test(running, waits_in_a_row_miss_no_event_of_a_step)
{
    edges_t edges = {0};
    open_uno(TEST_IMAGE("variables.elf"));
    ok(vitalrig_listen(RIG, "PD1", note_edge, &edges));
    for (size_t i = 0; i < 50; i++) {
        double time_s = next_event("PD1", 0.01)->time_s;
        cr_assert_eq(time_s, edges.rises_s[i]);
    }
    cr_assert_lt(vitalrig_time(RIG), 0.025);
    cr_assert_geq(edges.fall_count, 49);
}

Test(running, a_wait_goes_on_from_the_event_of_another_signal)
{
    ok(vitalrig_override(RIG, "board.probes.x", "{\"serial\": \"x=([0-9.]+)\"}"));
    open_uno(TEST_IMAGE("variables.elf"));
    cr_assert(isnan(value_of("x")));
    cr_assert_str_eq(next_event("serial", 1)->text, "limit 7");
    cr_assert_str_eq(next_event("serial", 1)->text, "x=1 x=2.5 x=--");
    cr_assert_eq(next_event("x", 0)->value, 1);
    cr_assert_eq(next_event("x", 0)->value, 2.5);
    const char *text;
    ok(vitalrig_read_text(RIG, "serial", &text));
    cr_assert_str_eq(text, "x=1 x=2.5 x=--");
    assert_code(vitalrig_wait(RIG, "x", 0.1, NULL), VITALRIG_TIMED_OUT, "");
}

Test(running, variables_of_each_type_are_read_and_written)
{
    ok(vitalrig_override(RIG, "firmware.set.limit", "900"));
    open_uno(TEST_IMAGE("variables.elf"));
    assert_code(vitalrig_write_variable(RIG, "limit", 1), VITALRIG_MISUSE, "until main() begins");
    ok(vitalrig_run_until(RIG, 0.01));
    cr_assert(variable("limit") == 900 && variable("trim") == -3 && variable("gain") == 1.5);
    ok(vitalrig_write_variable(RIG, "offset", -7));
    assert_code(vitalrig_write_variable(RIG, "offset", 0.5), VITALRIG_BAD_INPUT, "does not fit");
    assert_code(vitalrig_write_variable(RIG, "trim", NAN), VITALRIG_BAD_INPUT, "does not fit");
    assert_code(vitalrig_write_variable(RIG, "table", 1), VITALRIG_BAD_INPUT, "not a number");
    assert_code(vitalrig_write_variable(RIG, "limt", 1), VITALRIG_BAD_INPUT, "\"limit\"");
    ok(vitalrig_finish(RIG));
    cr_assert(variable("offset") == -7 && variable("ticks") == 10);
}

Test(running, a_variable_is_never_read_half_stored)
{
    open_uno(TEST_IMAGE("variables.elf"));
    for (int i = 0; i < 500; i++) {
        ok(vitalrig_run_until(RIG, 0.3 + i * 7.1e-6));
        double value = variable("flipping");
        cr_assert(value == 0x00FFFFFF || value == 0x01000000, "%x", (unsigned)value);
    }
}

Test(running, a_crash_ends_the_run_and_tells_why)
{
    ok(vitalrig_override(RIG, "duration_s", "2"));
    open_uno(TEST_IMAGE("wild_jump.elf"));
    assert_code(vitalrig_wait(RIG, "D13", 1, NULL), VITALRIG_CRASHED, "0.05");
    assert_near(vitalrig_time(RIG), 0.05, 0.002);
    assert_code(vitalrig_run_until(RIG, 1), VITALRIG_ENDED, "ended at 0.05");
    assert_code(vitalrig_finish(RIG), VITALRIG_CRASHED, "0.05");
}

Test(running, checks_are_judged_as_the_run_goes_and_where_it_stops)
{
    ok(vitalrig_override(
        RIG, "expect",
        "[{\"check\": \"count\", \"signal\": \"PB1\", \"max\": 2, \"name\": \"few\"},"
        " {\"check\": \"count\", \"signal\": \"PB1\", \"min\": 5}]"));
    open_uno(TEST_IMAGE("ticker.elf"));
    ok(vitalrig_run_until(RIG, 0.45));
    ok(vitalrig_judge(RIG));
    cr_assert(vitalrig_verdict(RIG, 0)->passed && !vitalrig_verdict(RIG, 1)->is_settled);
    ok(vitalrig_run_until(RIG, 0.55));
    assert_code(vitalrig_judge(RIG), VITALRIG_CHECK_FAILED, "\"few\" failed: expected at most 2");
    cr_assert_null(strstr(vitalrig_error(RIG), "count PB1"));

    assert_code(vitalrig_stop(RIG), VITALRIG_CHECK_FAILED, "\n\"count PB1\" failed");
    assert_near(vitalrig_time(RIG), 0.55, 1e-6);
    double count;
    ok(vitalrig_figure(RIG, 1, "count", &count));
    cr_assert_eq(count, 3);
    cr_assert(vitalrig_verdict(RIG, 1)->is_settled && vitalrig_verdict(RIG, 1)->margin < 0);
    cr_assert_null(vitalrig_verdict(RIG, 2));
    assert_code(vitalrig_figure(RIG, 1, "mae", &count), VITALRIG_BAD_INPUT, "count");
    assert_code(vitalrig_figure(RIG, 2, "count", &count), VITALRIG_BAD_INPUT, "no check 2");
}

Test(running, warnings_are_listed)
{
    open_uno(TEST_IMAGE("idle.elf"));
    cr_assert_null(vitalrig_warning(RIG, 0));
    ok(vitalrig_act(RIG, "{\"action\": \"reset\", \"at_s\": 5}"));
    cr_assert(strstr(vitalrig_warning(RIG, 0), "ends before this action is due"));
    cr_assert_null(vitalrig_warning(RIG, 1));
}

Test(running, an_i2c_line_is_heard_if_it_is_named_before_the_start)
{
    edges_t edges = {0};
    char name[] = "SCL";
    ok(vitalrig_override(RIG, "board", "uno-max30102"));
    open_uno(TEST_IMAGE("soft_twi.elf"));
    ok(vitalrig_listen(RIG, name, note_edge, &edges));
    name[0] = '?';
    next_event("SCL", 0.1);
    ok(vitalrig_run_until(RIG, 0.1));
    cr_assert_gt(edges.rise_count, 18);
    assert_code(vitalrig_wait(RIG, "SDA", 0.1, NULL), VITALRIG_BAD_INPUT, "before the run starts");
}
