#include <sys/stat.h>

#include "tests/support/support.h"

#define X " --vary firmware.set.x"
#define TUNE "vitalrig tune s.json --seeds 1"
#define SMALL_ERROR                                                                                \
    "{'name': 'error', 'check': 'range', 'signal': 'error', 'from_s': 0.002, 'max': 2}"

static void write_scenario(const char *path, const char *checks)
{
    write_json("_base.json",
               "{'board': {'extends': 'uno', 'probes': {'error': {'symbol': 'error'}},"
               " 'pins': {'A0': 'subject.pulse_strength'}},"
               " 'firmware': '" TEST_IMAGE("tunable.elf") "', 'duration_s': 0.004}");
    write_json(path, TEXT("{'extends': '%s_base.json', 'expect': [%s]}",
                          strchr(path, '/') ? "../" : "", checks));
}

static void enter(void)
{
    scratch_enter();
    write_scenario("s.json", SMALL_ERROR);
}

TestSuite(tune, .init = enter, .fini = scratch_leave);

static const char *output_of(const char *command, int status)
{
    result_t result = shell(command);
    cr_assert_eq(result.status, status, "%s: %d\n%s%s", command, result.status, result.out,
                 result.err);
    return result.out;
}

Test(tune, finds_a_declared_setting_and_writes_a_file_that_mends_the_scenario)
{
    output_of("vitalrig run s.json", 1);
    const char *out = output_of(TUNE X " --out tuned.json", 0);
    assert_contains(out, "Tried 20 other settings, all that there are,");
    assert_contains(out, "2          7  firmware.set.x, from 0 to 20");
    assert_contains(out, "20.00     100.00       0      1     1  training");
    assert_contains(out, "  s.json, seed 2");
    assert_contains(out, "so they confirm nothing");
    assert_contains(out, "--with tuned.json\n");
    write_json("mended.json", "{'extends': ['s.json', 'tuned.json']}");
    output_of("vitalrig run mended.json", 0);
    assert_contains(output_of("vitalrig test .", 1), "1 passed, 1 failed, 2 skipped");
    assert_contains(output_of("vitalrig test . --with tuned.json", 0),
                    "2 passed, 0 failed, 2 skipped");
    output_of("vitalrig run s.json --with tuned.json --set firmware.set.x=0", 1);
    output_of("vitalrig run s.json --with tuned.json --json tuned.json", 2);
}

Test(tune, searches_whole_and_fractional_settings_alike_for_any_number_of_jobs)
{
    const char *command = TUNE X " --vary firmware.set.gain --set firmware.set.gain=0.9 --out -";
    result_t one = shell(TEXT("%s --jobs 1", command));
    result_t five = shell(TEXT("%s --jobs 5", command));
    assert_contains(one.err, "Tried 80 other settings for");
    assert_contains(one.out, "\"x\": 7,");
    assert_near(strtod(strstr(one.out, "\"gain\":") + 7, NULL), 0.25, 0.03);
    cr_assert_str_eq(one.out, five.out);
    cr_assert_str_eq(one.err, five.err);
}

Test(tune, tries_only_the_values_of_a_list)
{
    const char *out = output_of(TUNE X "=12,0,8", 0);
    assert_contains(out, "Tried 3 other settings, all that there are,");
    assert_contains(out, "2          8  firmware.set.x, from 0 to 12, among 3 listed values\n");
    out = output_of(TUNE " --find-limit" X "=6,7,8,11,12,13,14,15,16,17,18", 0);
    assert_contains(out, "passes up to 8\n    at 11  error: ");
}

Test(tune, a_range_may_run_downwards_and_be_hexadecimal)
{
    assert_contains(output_of(TUNE X "=0x10:0x1:-3", 0),
                    "2          7  firmware.set.x, from 1 to 16\n");
}

Test(tune, keeps_present_values_that_nothing_beats_even_outside_the_bounds)
{
    result_t result = shell(TUNE " --vary firmware.set.y=50:53 --out -");
    assert_contains(result.err, "No gain: no setting");
    assert_contains(result.out, "\"y\": 40\n");
}

Test(tune, ranks_a_crash_below_the_best_measurement)
{
    const char *out = output_of(TUNE X "=14:20 --maximise error.max", 0);
    assert_contains(out, "2         18  firmware.set.x");
    out = output_of(TUNE X "=15:20 --set firmware.set.x=20 --minimise 'expect[0].max'", 0);
    assert_contains(out, "20         15  firmware.set.x, from 15 to 20; at a bound");
    assert_contains(out, "1 void          8");
}

Test(tune, held_out_scenarios_do_not_steer_it_and_a_loss_there_is_told)
{
    cr_assert_eq(mkdir("other", 0700), 0);
    write_scenario("other/large.json",
                   "{'check': 'range', 'signal': 'error', 'from_s': 0.002, 'min': 3}");
    const char *out = output_of("vitalrig tune . --held-out other --seeds 2" X "=5:9", 0);
    assert_contains(out, "2          7  firmware.set.x");
    assert_contains(out, "other/large.json, seeds 3-4");
    cr_assert_eq(count_occurrences(out, "large.json"), 1);
    assert_contains(out, "No gain on the held-out set: 0 of its 2 runs got better, and 2 worse.");
}

Test(tune, searches_any_number_in_the_scenario_or_in_a_node)
{
    write_scenario("s.json", "{'check': 'range', 'signal': 'A0', 'min': 2, 'max': 3}");
    assert_contains(output_of(TUNE " --vary subject.pulse_strength=1:4:0.5 --out t.json", 0),
                    "as given        2.5  subject.pulse_strength");
    output_of("vitalrig run s.json --with t.json", 0);
    write_json("s.json", "{'duration_s': 0.004, 'nodes': [{'name': 'n', 'firmware': '" TEST_IMAGE(
                             "tunable.elf") "',"
                                            " 'board': {'extends': 'uno', 'probes': {'error': "
                                            "{'symbol': 'error'}}}}],"
                                            " 'expect': [{'check': 'range', 'signal': 'n.error', "
                                            "'from_s': 0.002, 'max': 2}]}");
    assert_contains(output_of(TUNE " --vary nodes.n.firmware.set.x --out t.json", 0),
                    "2          7  nodes.n");
    output_of("vitalrig run s.json --with t.json", 0);
}

Test(tune, bisects_to_the_stated_resolution_and_names_the_check)
{
    write_scenario(
        "s.json",
        "{'name': 'late', 'check': 'range', 'signal': 'A0', 'from_s': 0.003, 'min': 0.0371},"
        "{'name': 'early', 'check': 'range', 'signal': 'A0', 'min': 0.0371}");
    const char *out = output_of(
        "vitalrig tune s.json --seeds 2 --find-limit --vary subject.pulse_strength=1:0.001", 0);
    assert_contains(out, "on a logarithmic scale, to three significant digits");
    cr_assert_eq(count_occurrences(out, "passes down to 0.0371\n    at 0.037  early: "), 2, "%s",
                 out);
    assert_contains(out, "The limit is 0.0371; lower values fail.");
    out = output_of(TUNE " --find-limit --vary subject.pulse_strength=0:1:0.02", 0);
    assert_contains(out, "passes down to 0.04\n    at 0.02  early");
}

Test(tune, says_when_there_is_no_single_limit)
{
    const char *out = output_of(TUNE " --find-limit" X, 1);
    assert_contains(out, "not monotonic: it turns at least 2 times\n  passes down to 5\n");
    assert_contains(out, "passes up to 9\n    at 10  error: ");
    assert_contains(output_of(TUNE " --find-limit" X "=6:9", 1),
                    "it passes at both ends, and at the 2 values");
    out = output_of(TUNE " --find-limit" X "=17:20", 1);
    assert_contains(out, "it fails at both ends");
    assert_contains(out, "at 20  crash: ");
}

Test(tune, refuses_bad_input_and_leaves_the_output_alone)
{
    static const char *const cases[][2] = {
        {"", "nothing to search"},
        {"--vary firmware.set.gian", "did you mean \"firmware.set.gain\""},
        {"--vary subject.heart_rate_bpm", "needs =FROM:TO"},
        {"--vary subject.hart_rate_bpm=60:90", "did you mean"},
        {"--vary seed=1:5", "--seeds"},
        {X "=1,a", "expected FROM:TO, FROM:TO:STEP or A,B"},
        {X "=3", "two values or more"},
        {X "=1,2,2.0", "2 is listed twice"},
        {X "=1,2:5", "cannot be part of a list"},
        {X "=1,2.5,3", "2.5"},
        {X "=1:2:3:4", "a range is FROM:TO:STEP"},
        {X "=1:2:", "expected FROM:TO"},
        {X "=1:inf", "expected FROM:TO"},
        {X "=1e-320:1", "expected FROM:TO"},
        {X "=3:3", "must differ"},
        {X "=1:5:0", "the step must be"},
        {X "=1:5:0.5", "takes whole numbers"},
        {X "=1:21", "from 0 to 20"},
        {X X, "varied twice"},
        {X " --budget 0", "--budget"},
        {X " --minimise error.mx", "did you mean \"error.max\""},
        {X " --minimise a --maximise b", "not both"},
        {X " --held-out s.json", "that is not held out"},
        {X " --set 'expect=[]'", "has no check"},
        {X " --find-limit", "--out does not go with"},
        {"--vary 'expect[0].max=1:3'", "replaces a list"},
    };
    write_text("t.json", "earlier");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        result_t result = shell(TEXT(TUNE " --out t.json %s", cases[i][0]));
        cr_assert_eq(result.status, 2, "%s", cases[i][0]);
        assert_contains(result.err, cases[i][1]);
    }
    cr_assert_str_eq(read_text("t.json"), "earlier");
    assert_contains(shell(TUNE X " --out _base.json").err, "is a file that the scenarios read");
}
