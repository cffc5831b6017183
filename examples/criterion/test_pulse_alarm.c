// Tests a sketch through libvitalrig. `make` builds and runs it.
#include <criterion/criterion.h>
#include <vitalrig.h>

static vitalrig_t *rig;

// Any call that fails also fails the test, with the library's message.
#define OK(call) cr_assert_eq(call, VITALRIG_OK, "%s", vitalrig_error(rig))

static void open_rig(void)
{
    rig = vitalrig_new();
    OK(vitalrig_open(rig, "pulse_alarm.json"));
}

static void close_rig(void)
{
    vitalrig_close(rig);
}

static bool is_alarming(void)
{
    double level = 0;
    OK(vitalrig_read(rig, "alarm", &level));
    return level == 1;
}

TestSuite(pulse_alarm, .init = open_rig, .fini = close_rig);

Test(pulse_alarm, passes_the_scenarios_checks_at_rest)
{
    OK(vitalrig_output(rig, "html", "rest.html", NULL, 0));
    OK(vitalrig_finish(rig));
}

Test(pulse_alarm, sounds_within_four_seconds_of_an_arrest)
{
    OK(vitalrig_run_until(rig, 8));
    cr_assert_not(is_alarming());
    OK(vitalrig_set(rig, "subject.cardiac_arrest", 1));

    const vitalrig_event_t *alarm;
    OK(vitalrig_wait(rig, "alarm", 4, &alarm));
    cr_assert_gt(alarm->time_s, 10, "a pause of two seconds is no arrest");
}

Test(pulse_alarm, is_silenced_by_its_button)
{
    OK(vitalrig_run_until(rig, 5));
    OK(vitalrig_set(rig, "subject.heart_rate_bpm", 160));
    OK(vitalrig_wait(rig, "alarm", 5, NULL));

    OK(vitalrig_drive(rig, "D2", 0));
    OK(vitalrig_run_until(rig, vitalrig_time(rig) + 0.05));
    OK(vitalrig_release(rig, "D2"));
    OK(vitalrig_run_until(rig, vitalrig_time(rig) + 2));
    cr_assert_not(is_alarming());

    double rate_bpm = 0;
    OK(vitalrig_read_variable(rig, "rateBpm", &rate_bpm));
    cr_assert_gt(rate_bpm, 130, "it should be silent though the rate is still high");
}

Test(pulse_alarm, takes_a_new_limit_from_the_serial_port)
{
    // Just after a beat's line, so that the next one is the answer.
    const vitalrig_event_t *line;
    OK(vitalrig_run_until(rig, 5));
    OK(vitalrig_wait(rig, "serial", 2, NULL));
    OK(vitalrig_send(rig, NULL, "limit 50\n"));
    OK(vitalrig_wait(rig, "serial", 0.1, &line));
    cr_assert_str_eq(line->text, "ok");

    OK(vitalrig_run_until(rig, vitalrig_time(rig) + 0.01));
    cr_assert(is_alarming());
}
