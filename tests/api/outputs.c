#include <pthread.h>

#include "tests/api/client.h"

CLIENT_SUITE(outputs);

#define DURATION_S 1.5

static const char *const scenarios[] = {"gloc-detector/pulse-stops", "nirs-logger/first-run",
                                        "respiration-network/network"};
#define SCENARIO_COUNT (sizeof scenarios / sizeof *scenarios)

static const char *const formats[] = {"log", "csv", "vcd", "json", "junit", "html", NULL};

static vitalrig_t *open_with_all_outputs(size_t index)
{
    vitalrig_t *rig = vitalrig_new();
    cr_assert(!vitalrig_override(rig, "duration_s", "1.5") &&
                  !vitalrig_override(rig, "seed", "5") && !vitalrig_open(rig, scenarios[index]),
              "%s", vitalrig_error(rig));
    for (const char *const *format = formats; *format; format++) {
        char path[32];
        snprintf(path, sizeof path, "%zu.%s", index, *format);
        cr_assert_not(vitalrig_output(rig, *format, path, NULL, 100), "%s", vitalrig_error(rig));
    }
    return rig;
}

static void close_and_compare_with_the_program(vitalrig_t *rig, size_t index)
{
    vitalrig_close(rig);
    cr_assert_eq(
        status_of("vitalrig run %s --set duration_s=1.5 --seed 5 --rate 100 --log log "
                  "--csv csv --vcd vcd --json json --junit junit --html html >/dev/null 2>&1;"
                  "for f in log csv vcd json junit html; do cmp $f %zu.$f || exit; done",
                  scenarios[index], index),
        0, "%s", scenarios[index]);
}

Test(outputs, runs_that_take_turns_pause_and_are_read_write_the_same_bytes_as_the_program)
{
    vitalrig_t *rigs[SCENARIO_COUNT];
    for (size_t i = 0; i < SCENARIO_COUNT; i++) {
        rigs[i] = open_with_all_outputs(i);
    }
    for (int turn = 0; turn * 0.000337 < DURATION_S - 0.01; turn++) {
        for (size_t i = 0; i < SCENARIO_COUNT; i++) {
            double pulse;
            cr_assert_not(vitalrig_run_until(rigs[i], turn * 0.000337) ||
                          vitalrig_read(rigs[i], "subject.pulse", &pulse));
            vitalrig_judge(rigs[i]);
        }
    }
    for (size_t i = 0; i < SCENARIO_COUNT; i++) {
        vitalrig_finish(rigs[i]);
        close_and_compare_with_the_program(rigs[i], i);
    }
}

static void *finish(void *rig)
{
    vitalrig_finish(rig);
    return NULL;
}

Test(outputs, runs_in_threads_write_the_same_bytes_as_the_program)
{
    vitalrig_t *rigs[SCENARIO_COUNT];
    pthread_t threads[SCENARIO_COUNT];
    for (size_t i = 0; i < SCENARIO_COUNT; i++) {
        rigs[i] = open_with_all_outputs(i);
        cr_assert_eq(pthread_create(&threads[i], NULL, finish, rigs[i]), 0);
    }
    for (size_t i = 0; i < SCENARIO_COUNT; i++) {
        pthread_join(threads[i], NULL);
        close_and_compare_with_the_program(rigs[i], i);
    }
}

Test(outputs, a_run_that_is_stopped_writes_them_and_one_that_is_closed_leaves_nothing)
{
    vitalrig_t *abandoned = open_with_all_outputs(0);
    cr_assert_not(vitalrig_run_until(abandoned, 0.2));
    vitalrig_close(abandoned);
    cr_assert_eq(status_of("test -z \"$(ls -A)\""), 0);

    vitalrig_t *unstarted = open_with_all_outputs(0);
    cr_assert_eq(vitalrig_stop(unstarted), VITALRIG_CHECK_FAILED);
    vitalrig_close(unstarted);
    cr_assert_eq(status_of("grep -q '</html>' 0.html && ! grep -qiw 'nan' 0.html"), 0);

    open_uno(TEST_IMAGE("variables.elf"));
    ok(vitalrig_output(RIG, "serial", "serial.txt", NULL, 0));
    ok(vitalrig_output(RIG, "memory", "eeprom.bin", "cpu_eeprom", 0));
    ok(vitalrig_output(RIG, "csv", "pins.csv", "D9,subject.heart_rate_*", 10));
    ok(vitalrig_output(RIG, "log", "lines.csv", "serial", 0));
    ok(vitalrig_run_until(RIG, 0.25));
    ok(vitalrig_stop(RIG));
    cr_assert_eq(status_of("grep -q '^limit 7' serial.txt && test $(wc -c <eeprom.bin) = 1024 &&"
                           "test $(wc -l <pins.csv) = 4 && grep -q '^time_s,D9,subj' pins.csv &&"
                           "tail -n 1 lines.csv | grep -q 'x=12$'"),
                 0);
}

Test(outputs, bad_ones_are_refused_and_a_failed_write_is_reported)
{
    open_uno(TEST_IMAGE("variables.elf"));
    assert_code(vitalrig_output(RIG, "cvs", "a", NULL, 0), VITALRIG_BAD_INPUT, "csv");
    assert_code(vitalrig_output(RIG, "csv", "a", "D99", 0), VITALRIG_BAD_INPUT,
                "vitalrig_output: unknown signal");
    assert_code(vitalrig_output(RIG, "csv", "a", NULL, -1), VITALRIG_BAD_INPUT, "Hz");
    assert_code(vitalrig_output(RIG, "csv", "a", NULL, NAN), VITALRIG_BAD_INPUT, "Hz");
    assert_code(vitalrig_output(RIG, "json", "a", "D13", 0), VITALRIG_MISUSE, "takes no");
    assert_code(vitalrig_output(RIG, "memory", "a", NULL, 0), VITALRIG_MISUSE, "needs a");
    assert_code(vitalrig_output(RIG, "html", "no/a", NULL, 0), VITALRIG_BAD_INPUT, "cannot write");
    assert_code(vitalrig_output(RIG, "log", TEST_IMAGE("variables.elf"), NULL, 0),
                VITALRIG_BAD_INPUT, "the run reads this file");
    ok(vitalrig_output(RIG, "serial", "/dev/full", NULL, 0));
    assert_code(vitalrig_output(RIG, "serial", "a", NULL, 0), VITALRIG_BAD_INPUT, "already");
    assert_code(vitalrig_run_until(RIG, 1), VITALRIG_WRITE_FAILED, "/dev/full: cannot write");
    assert_code(vitalrig_finish(RIG), VITALRIG_WRITE_FAILED, "/dev/full: cannot write");
    cr_assert_eq(status_of("test -z \"$(ls -A)\""), 0);
}
