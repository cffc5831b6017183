#include <sys/stat.h>

#include "tests/support/support.h"

SCRATCH_SUITE(extends);

Test(extends, objects_merge_and_the_rest_replaces)
{
    write_json("base.json", "{" IDLE "'board': 'uno', 'duration_s': 5, 'seed': 3,"
                            " 'subject': {'heart_rate_bpm': 100, 'pulse_strength': 2},"
                            " 'expect': [{'check': 'first', 'signal': 'D1'},"
                            "            {'check': 'first', 'signal': 'D2'}]}");
    scenario_t *scenario =
        start_models("{'extends': 'base.json', 'seed': 4, 'subject': {'pulse_strength': 3},"
                     " 'expect': [{'check': 'first', 'signal': 'D3'}]}");
    cr_assert(scenario->duration_s == 5 && scenario->seed == 4);
    assert_near(level_at(scenario, "subject.heart_rate_bpm", 0), 100, 0);
    assert_near(level_at(scenario, "subject.pulse_strength", 0), 3, 0);
    cr_assert_eq(scenario->check_count, 1);
    cr_assert_str_eq(scenario->checks[0].signal_name, "D3");
}

Test(extends, paths_start_from_the_file_that_names_them)
{
    cr_assert(mkdir("a", 0700) == 0 && mkdir("a/b", 0700) == 0);
    cr_assert_eq(shell("cp " TEST_IMAGE("idle.elf") " a/b/own.elf").status, 0);
    write_json("a/b/board.json", "{'extends': '../plain.json', 'pins': {'A1': 2}}");
    write_json("a/plain.json", "{'extends': 'uno', 'pins': {'A0': 1}}");
    write_json("a/base.json",
               "{'board': 'b/board.json', 'firmware': 'b/own.elf', 'duration_s': 1}");
    scenario_t *scenario = start_models("{'extends': 'a/base.json', 'board': {'pins': {'A2': 3}}}");
    for (int i = 0; i < 3; i++) {
        assert_near(level_at(scenario, TEXT("A%d", i), 0), i + 1, 0);
    }
}

Test(extends, another_kind_replaces_and_null_removes)
{
    scenario_t *scenario = start_models(
        "{" IDLE "'duration_s': 1, 'board': {'extends': 'gloc-detector',"
        " 'blocks': {'low_pass_2': {'type': 'gain', 'in': 0.5, 'gain': 1}, 'output': null},"
        " 'pins': {'ADC0': 'level_shift'},"
        " 'probes': {'beat': {'serial': 'beat (.*)'}, 'alarm': null}}}");
    timeline_t *timeline = scenario->timeline;
    assert_near(level_at(scenario, "A0", 0.5), 3, 0);
    cr_assert_eq(timeline_signal(timeline, signal_named(scenario, "beat"))->kind, SIGNAL_READING);
    cr_assert_eq(timeline_find(timeline, "alarm"), NO_SIGNAL);
}

Test(extends, a_probe_goes_by_what_it_probes_and_a_part_by_its_type)
{
    write_json(
        "base.json",
        "{'firmware': 'gloc-detector-published', 'duration_s': 1, 'board': {'extends': 'uno',"
        " 'probes': {'a': {'pin': 'D2'}, 'b': {'text': 'serial', 'regex': 'x'},"
        " 'c': {'symbol': 'window_beats'}},"
        " 'parts': {'led': {'type': 'load', 'pin': 'D2', 'current_ma': 1},"
        " 'load': {'type': 'load', 'current_ma': 1}}}}");
    scenario_t *scenario = load(
        "{'extends': 'base.json', 'board': {'probes': {'a': {'text': 'serial', 'regex': '(.)'},"
        " 'b': {'pin': 'D3'}, 'c': {'type': 'signed'}},"
        " 'parts': {'led': {'type': 'load', 'current_ma': 2}, 'load': {'type': 'nonin_oem3', "
        "'beat': 'subject.beat'}}}}");
    timeline_t *timeline = scenario->timeline;
    cr_assert_eq(timeline_signal(timeline, signal_named(scenario, "a"))->kind, SIGNAL_READING);
    cr_assert_eq(timeline_signal(timeline, signal_named(scenario, "b"))->kind, SIGNAL_SWITCH);
    cr_assert_eq(timeline_signal(timeline, signal_named(scenario, "c"))->kind, SIGNAL_VARIABLE);
    const json_t *parts = json_member(json_member(scenario->document, "board"), "parts");
    cr_assert_not_null(json_member(json_member(parts, "led"), "pin"));
    cr_assert_null(json_member(json_member(parts, "load"), "current_ma"));
}

Test(extends, a_null_that_removes_nothing_gets_a_warning)
{
#define NODE "{'board': 'gloc-detector', 'firmware': 'gloc-detector'}"
    write_json("base.json", "{'duration_s': 0.001, 'nodes': {'a': " NODE ", 'b': " NODE "}}");
    const warnings_t *warnings =
        &load("{'extends': 'base.json', 'nodes': {'b': null, 'c': null, 'a': {'board':"
              " {'pins': {'ADC0': null}, 'probes': {'beat': null, 'alarn': null}}}}}")
             ->warnings;
    cr_assert_eq(warnings->count, 2);
    assert_contains(warnings->messages[0], "nodes.c: this null removes nothing");
    assert_contains(warnings->messages[1], "probes.alarn: this null removes nothing");
    const char *err = shell("vitalrig run base.json --set nodes.b=null --set nodes.d=null").err;
    cr_assert_eq(count_occurrences(err, "removes nothing"), 1);
    assert_contains(err, "nodes.d");
}

Test(extends, a_preset_may_be_a_file_that_builds_on_another)
{
    write_json("tired.json", "{'subject': {'preset': 'pilot', 'pulse_strength': 0.5}}");
    scenario_t *scenario = start_models(
        "{" IDLE "'duration_s': 1, 'board': 'uno', 'subject': {'preset': 'tired.json'}}");
    assert_near(level_at(scenario, "subject.heart_rate_bpm", 0), 60, 0);
    assert_near(level_at(scenario, "subject.pulse_strength", 0), 0.5, 0);
}

Test(extends, pulse_strength_scales_a_waveform_of_the_users)
{
    scenario_t *scenario =
        start_models("{" IDLE "'duration_s': 1, 'board': 'uno', 'subject': {'pulse_strength': 3,"
                     " 'pulse': {'type': 'generator', 'frequency_hz': 1}}}");
    assert_near(level_at(scenario, "subject.pulse", 0.25), 3, 1e-9);
}

Test(extends, a_byte_order_mark_and_utf16_read_like_plain_utf8)
{
    write_json("plain.json",
               "{" IDLE "'board': 'uno',\r\n'duration_s': 2, 'name': 'Puls \xC3\xBC'}");
    const char *const commands[] = {
        "printf '\\357\\273\\277' | cat - plain.json", "iconv -f UTF-8 -t UTF-16 plain.json",
        "iconv -f UTF-8 -t UTF-16LE plain.json", "iconv -f UTF-8 -t UTF-16BE plain.json"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        cr_assert_eq(shell(TEXT("%s > saved.json", commands[i])).status, 0);
        cr_assert_str_eq(load("{'extends': 'saved.json'}")->name, "Puls \xC3\xBC");
    }
}

Test(extends, a_list_lays_each_file_over_those_before_it)
{
    write_json("root.json", "{" IDLE "'board': 'uno', 'duration_s': 5, 'seed': 3}");
    write_json("low.json", "{'extends': 'root.json', 'subject': {'heart_rate_bpm': 100}}");
    write_json("high.json", "{'seed': 4, 'duration_s': 6, 'board': {'pins': {'A0': 2}}}");
    scenario_t *scenario = start_models("{'extends': ['low.json', 'high.json'], 'duration_s': 7}");
    cr_assert(scenario->duration_s == 7 && scenario->seed == 4);
    assert_near(level_at(scenario, "subject.heart_rate_bpm", 0), 100, 0);
    assert_near(level_at(scenario, "A0", 0), 2, 0);
    assert_contains(refusal("{'extends': ['low.json', 3]}"), "extends[1]: expected the path");
    assert_contains(refusal("{'extends': ['low.json', 's.json']}"), "a loop of");
}

Test(extends, lists_that_double_at_each_level_are_refused_quickly)
{
    write_json("0.json", "{}");
    for (int i = 0; i < 30; i++) {
        write_json(TEXT("%d.json", i + 1), TEXT("{'extends': ['%d.json', '%d.json']}", i, i));
    }
    assert_contains(refusal("{'extends': '30.json'}"), "more than 1024 files");
}

Test(extends, a_name_keeps_the_changes_of_a_base_that_names_nothing)
{
    write_json("changes.json", "{'board': {'pins': {'A0': 2}}, 'firmware': {'set': {'no': 1}}}");
    assert_contains(refusal("{'extends': 'changes.json', " IDLE "'board': 'uno', 'duration_s': 1}"),
                    "changes.json:1: firmware.set.no");
    scenario_t *scenario =
        start_models("{'extends': 'changes.json', 'board': 'uno', 'duration_s': 1, 'firmware':"
                     " {'file': '" TEST_IMAGE("idle.elf") "', 'set': {'no': null}}}");
    assert_near(level_at(scenario, "A0", 0), 2, 0);
}
