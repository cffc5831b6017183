// Waiting loops, and blocks that are idle or unread, are left out of a run. That must not show.
#include "tests/support/support.h"

SCRATCH_SUITE(skipping);

// A table asks for every level, so its run leaves out nothing that is merely unread.
Test(skipping, what_is_exported_does_not_change_the_log)
{
    write_json(
        "s.json",
        "{'board': 'respiration-node', 'firmware': 'respiration-node-published', 'duration_s': 3, "
        "'actions': [{'action': 'set', 'signal': 'subject.body_motion_rms_g', 'to': 0.1, 'at_s': "
        "1}]}");
    const char *run = "vitalrig run s.json --signals adc0.sample_v,subject.beat";
    cr_assert_eq(
        shell(TEXT("%s --log plain.csv && %s --log full.csv --csv /dev/null", run, run)).status, 0);
    cr_assert_gt(count_occurrences(read_text("plain.csv"), "\n"), 100);
    cr_assert_str_eq(read_text("plain.csv"), read_text("full.csv"));
}

Test(skipping, an_idle_block_wakes_where_it_would_have_been)
{
    scenario_t *scenario = start_models(
        "{" IDLE
        "'duration_s': 9, 'environment': {'mains_hz': 13}, 'board': {'extends': 'uno', 'blocks': {"
        "'hum': {'type': 'generator', 'frequency_hz': 'environment.mains_hz', 'amplitude': "
        "'environment.hum_v'},"
        "'twice': {'type': 'gain', 'in': 'hum', 'gain': 2}}}}");
    cr_assert_eq(level_at(scenario, "twice", 1), 0);
    timeline_force(scenario->timeline, signal_named(scenario, "environment.hum_v"),
                   ns_from_s(1.013), &(forcing_t){.to = 1});
    assert_near(level_at(scenario, "twice", 2.0071), 2 * sin(TWO_PI * 13 * 2.0071), 1e-9);
}

static const char *log_both_ways(const char *arguments)
{
    const char *run = TEXT("vitalrig run %s", arguments);
    shell(TEXT("%s --log fast.csv; %s --log slow.csv --no-shortcuts", run, run));
    result_t difference = shell("diff fast.csv slow.csv | head");
    cr_assert_str_empty(difference.out, "%s:\n%s", arguments, difference.out);
    return read_text("fast.csv");
}

Test(skipping, each_kind_of_wait_ends_on_the_same_cycle_with_the_same_flags)
{
    write_json("s.json",
               "{'firmware': '" TEST_IMAGE(
                   "waiter.elf") "', 'duration_s': 0.7, 'board': {'extends': 'uno', "
                                 "'pins': {'D2': {'type': 'generator', 'shape': 'square', "
                                 "'frequency_hz': 337, 'amplitude': 2.5, 'offset': 2.5}}}}");
    static const char *const boards[] = {"step_s=250e-6", "step_s=0.01", "step_s=17e-6",
                                         "crystal_error_ppm=777"};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        const char *log = log_both_ways(
            TEXT("s.json --set board.%s --signals PB4,PB5,serial,cpu.stack_bytes,power.energy_mj",
                 boards[i]));
        cr_assert_geq(count_occurrences(log, ",serial,"), 6);
    }
}
