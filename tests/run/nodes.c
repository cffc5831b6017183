// Several processors on one timeline.
#include <stdlib.h>

#include "tests/support/support.h"

#define NODE(image) "'board': 'uno', 'firmware': '" TEST_IMAGE(image) "'"
#define TICKER NODE("ticker.elf")
#define DETECTOR "'board': 'gloc-detector', 'firmware': 'gloc-detector-published'"

SCRATCH_SUITE(nodes);

static const char *log_of(const char *json, const char *options)
{
    write_json("s.json", json);
    result_t result = shell(TEXT("vitalrig run s.json --log log.csv %s", options));
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    return read_text("log.csv");
}

static double last_time_s(const char *row)
{
    result_t found = shell(TEXT("grep ',%s$' log.csv | tail -1", row));
    cr_assert(*found.out, "no row %s", row);
    return strtod(found.out, NULL);
}

Test(nodes, each_clock_runs_fast_or_slow_by_its_own_error)
{
    log_of("{'duration_s': 20.05, 'nodes': {'true': {" TICKER "}, "
           "'fast': {" TICKER ", 'clock_error_ppm': 40}, "
           "'mixed': {'board': {'extends': 'uno', 'clock_error_ppm': -1000, "
           "'crystal_error_ppm': 25}, 'firmware': '" TEST_IMAGE("ticker.elf") "'}}}",
           "");
    double clock_s = last_time_s("true.PB1,1");
    double crystal_s = last_time_s("true.PB3,1");
    assert_near(clock_s, 19.9, 1e-3);
    assert_near(crystal_s, 19.875, 2e-3);
    assert_near(last_time_s("fast.PB1,1"), clock_s / (1 + 40e-6), 1e-7);
    assert_near(last_time_s("fast.PB3,1"), crystal_s / (1 + 40e-6), 1e-7);
    assert_near(last_time_s("mixed.PB1,1"), clock_s / (1 - 1000e-6), 1e-7);
    assert_near(last_time_s("mixed.PB3,1"), crystal_s / (1 + 25e-6), 2e-7);
}

Test(nodes, a_node_does_among_others_what_it_does_alone_and_the_log_is_in_order)
{
    log_of("{'duration_s': 8, " DETECTOR "}", "--serial alone.txt");
    double beat_s = last_time_s("beat,1");
    const char *scenario =
        "{'duration_s': 8, 'nodes': {'before': {" DETECTOR ", 'clock_error_ppm': 333}, "
        "'it': {" DETECTOR "}, 'after': {" DETECTOR ", 'clock_error_ppm': -777}}}";
    const char *options = "--node it --serial among.txt --signals "
                          "before.adc0.sample_v,it.adc0.sample_v,after.adc0.sample_v,it.beat";
    const char *log = log_of(scenario, options);
    assert_near(last_time_s("it.beat,1"), beat_s, 1e-6);
    cr_assert(*read_text("alone.txt"));
    cr_assert_str_eq(read_text("among.txt"), read_text("alone.txt"));
    cr_assert_gt(count_occurrences(log, "\n"), 23000);
    cr_assert_eq(shell("tail -n +2 log.csv | LC_ALL=C sort -c -s -g -t, -k1,1").status, 0);
    cr_assert_str_eq(log_of(scenario, options), log);
}

Test(nodes, a_subject_is_shared_unless_a_node_lays_its_own_over_it)
{
    scenario_t *scenario =
        start_models("{'duration_s': 9, 'subject': {'heart_rate_bpm': 90, 'spo2_pct': 91}, "
                     "'environment': {'noise_v': 1}, 'nodes': ["
                     "{'name': 'a', " DETECTOR "}, {'name': 'b', " DETECTOR "}, "
                     "{'name': 'c', " DETECTOR
                     ", 'subject': {'heart_rate_bpm': 50}, 'environment': {'gz': 2}}]}");
    cr_assert_eq(level_at(scenario, "c.subject.heart_rate_bpm", 0), 50);
    cr_assert_eq(level_at(scenario, "c.subject.spo2_pct", 0), 91);
    cr_assert_eq(level_at(scenario, "c.environment.noise_v", 0), 1);
    cr_assert_eq(level_at(scenario, "environment.gz", 0), 1);
    cr_assert_neq(level_at(scenario, "a.artery", 0.45), 0);
    cr_assert_eq(level_at(scenario, "a.artery", 0.45), level_at(scenario, "b.artery", 0.45));
    cr_assert_neq(level_at(scenario, "a.artery", 0.45), level_at(scenario, "c.artery", 0.45));
    cr_assert_neq(level_at(scenario, "a.noise", 1), level_at(scenario, "b.noise", 1));
    cr_assert_gt(level_at(scenario, "c.subject.heart_rate_bpm", 8), 55);
    cr_assert_eq(level_at(scenario, "subject.heart_rate_bpm", 8), 90);
}

#define WIRED(mouth_ppm)                                                                           \
    "{'duration_s': 0.35, 'nodes': {'ear': {'board': {'extends': 'uno', 'pins': {'D0': "           \
    "'mouth.D1', 'D2': 'mouth.D9'}}, "                                                             \
    "'firmware': '" TEST_IMAGE("echo.elf") "'}, 'mouth': {" TICKER                                 \
                                           ", 'clock_error_ppm': " mouth_ppm "}}}"

Test(nodes, a_wire_passes_each_edge_at_once_and_carries_serial_at_its_true_rate)
{
    const char *log = log_of(WIRED("0"), "--signals ear.serial,ear.D13,mouth.D9");
    assert_contains(log, "ear.serial,1\n");
    assert_near(last_time_s("ear.D13,0") - last_time_s("mouth.D9,1"), 2e-6, 1e-6);
    assert_near(last_time_s("ear.D13,1") - last_time_s("mouth.D9,0"), 2e-6, 1e-6);
    cr_assert(!strstr(log_of(WIRED("-100000"), "--signals ear.serial"), "ear.serial,1\n"));
}

Test(nodes, signals_can_be_chosen_by_a_pattern_and_a_shared_subject_by_any_node)
{
    const char *log = log_of(WIRED("0"), "--signals 'mouth.PB*,ear.subject.beat'");
    cr_assert(strstr(log, "mouth.PB1") && strstr(log, "mouth.PB3") &&
              strstr(log, "ear.subject.beat"));
    cr_assert(!strstr(log, "ear.PB"));
    assert_contains(shell("vitalrig run s.json --signals 'x*'").err, "no signal matches");
}

Test(nodes, a_reset_and_a_power_cut_reach_only_their_node)
{
    const char *log = log_of("{'duration_s': 2, 'nodes': {'a': {" TICKER "}, 'b': {" TICKER
                             "}, 'late': {" TICKER "}}, "
                             "'actions': [{'action': 'reset', 'node': 'a', 'at_s': 0.5},"
                             "{'action': 'power_cut', 'node': 'a', 'at_s': 1, 'for_s': 0.3},"
                             "{'action': 'power_cut', 'node': 'a', 'at_s': 1.2, 'for_s': 0.3},"
                             "{'action': 'reset', 'node': 'a', 'at_s': 1.1},"
                             "{'action': 'power_cut', 'node': 'late', 'at_s': 0, 'for_s': 1}]}",
                             "--signals a.serial,b.serial,late.serial");
    cr_assert_eq(count_occurrences(log, "a.serial"), 3, "%s", log);
    cr_assert_eq(count_occurrences(log, "b.serial"), 1);
    cr_assert_eq(count_occurrences(log, "late.serial"), 1);
    assert_near(last_time_s("a.serial,2"), 0.568, 0.002); // EXTRF, after the reset's delay
    assert_near(last_time_s("a.serial,1"), 1.568, 0.002); // PORF
    assert_near(last_time_s("late.serial,1"), 1.068, 0.002);
}

Test(nodes, a_crash_ends_the_run_and_names_the_node)
{
    write_json("s.json", "{'duration_s': 5, 'nodes': {'good': {" DETECTOR "}, "
                         "'bad': {" NODE("wild_jump.elf") "}}}");
    result_t result = shell("vitalrig run s.json 2>&1");
    cr_assert_eq(result.status, STATUS_CRASHED);
    assert_contains(result.out, "bad: ");
}

Test(nodes, overrides_and_options_address_a_node)
{
    write_json("base.json", "{'duration_s': 1, 'nodes': [{'name': 'a', " TICKER "}, "
                            "{'name': 'b', " TICKER "}, {'name': 'c', " TICKER "}]}");
    const char *log =
        log_of("{'extends': 'base.json', 'nodes': {'c': null}}",
               "--set nodes.a.board.clock_hz=8e6 --node b --firmware " TEST_IMAGE("idle.elf"));
    assert_near(last_time_s("a.PB1,1"), 0.6, 1e-3);
    cr_assert(!strstr(log, ",b.") && !strstr(log, ",c."));
    assert_contains(shell("vitalrig run s.json --serial x").err, "--serial: needs --node");
    assert_contains(shell("vitalrig run s.json --node z").err, "there is no node \"z\"");
    assert_contains(shell("vitalrig run s.json --firmware x.elf").err, "nodes.NAME.firmware");
}

Test(nodes, mistakes_are_named)
{
#define TWO "{'duration_s': 1, 'nodes': {'left': {" TICKER "}, 'right': {" TICKER "}}, "
    static const char *const cases[][2] = {
        {TWO "'board': 'uno'}", "board: in a scenario with \"nodes\""},
        {TWO "'actions': [{'action': 'reset', 'at_s': 0}]}", "actions[0]: needs \"node\""},
        {TWO "'actions': [{'action': 'reset', 'at_s': 0, 'node': 'lift'}]}", "mean \"left\""},
        {TWO "'expect': [{'check': 'count', 'signal': 'serial', 'min': 1}]}",
         "mean \"left.serial\""},
        {TWO "'expect': [{'check': 'count', 'signal': 'left.seriel', 'min': 1}]}",
         "mean \"left.serial\""},
        {"{'duration_s': 1, 'nodes': {}}", "nodes: has no node"},
        {"{'duration_s': 1, 'nodes': 3}", "nodes: expected nodes by name"},
        {"{'duration_s': 1, 'nodes': {'a': 3}}", "nodes.a: expected an object"},
        {"{'duration_s': 1, 'nodes': {'a': {'board': 'uno'}}}", "nodes.a: \"firmware\" is missing"},
        {"{'duration_s': 1, 'nodes': {'a.b': {" TICKER "}}}", "a node's name has"},
        {"{'duration_s': 1, 'nodes': {'subject': {" TICKER "}}}", "this name is taken"},
        {"{'duration_s': 1, 'nodes': {'a': {" TICKER ", 'ppm': 1}}}", "nodes.a.ppm: unknown key"},
        {"{'duration_s': 1, 'nodes': {'a': {" TICKER ", 'crystal_error_ppm': 1}}}",
         "a key of the board: nodes.a.board.crystal_error_ppm"},
        {"{'duration_s': 1, 'nodes': {'a': {" TICKER ", 'subject': 1}}}",
         "nodes.a.subject: expected"},
        {"{'duration_s': 1, 'nodes': [{" TICKER "}]}", "nodes[0]: a node in a list needs a"},
        {"{'duration_s': 1, 'nodes': [{'name': 'a'}, {'name': 'a'}]}", "called \"a\" too"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(refusal(cases[i][0]), cases[i][1]);
    }
}

Test(nodes, as_many_as_the_limit_can_each_have_a_subject)
{
    const char *nodes = "";
    for (int i = 0; i < MAX_NODES; i++) {
        nodes = TEXT("%s'n%d': {" DETECTOR ", 'subject': {}},", nodes, i);
    }
    cr_assert_eq(run(TEXT("{'duration_s': 0.01, 'nodes': {%s 'gone': null}}", nodes))->status,
                 STATUS_PASSED);
    assert_contains(refusal(TEXT("{'duration_s': 1, 'nodes': {%s 'more': {" TICKER "}}}", nodes)),
                    "more than 32 nodes");
}

Test(nodes, a_preset_cannot_bring_more_than_the_limit)
{
    const char *nodes = "";
    for (int i = 0; i <= MAX_NODES; i++) {
        nodes = TEXT("%s%s'n%d': {'board': {'mcu': 'atmega328p'}, 'firmware': 'gloc-detector'}",
                     nodes, i ? "," : "", i);
    }
    write_json("preset.json", TEXT("{'nodes': {%s}}", nodes));
    assert_contains(refusal("{'duration_s': 1, 'subject': {'preset': 'preset.json'}}"),
                    "more than 32 nodes");
}
