#include "sim/document/save.h"
#include "tests/support/support.h"

SCRATCH_SUITE(report);

#define PULSE_STOPS SOURCE("scenarios/gloc-detector/pulse-stops.json")

Test(report, the_page_stands_alone_marks_the_errors_and_keeps_text_as_text)
{
    result_t result =
        shell("env -u DISPLAY vitalrig view " PULSE_STOPS " --html a.html --set 'name=<script>&'"
              " --set expect.0.to_s=23 --set expect.0.min_f1=1");
    cr_assert_eq(result.status, 1, "%s", result.err);
    const char *page = read_text("a.html");
    assert_contains(page, "<h1>&#60;script&#62;&#38;</h1>");
    assert_contains(page, "6 missed (first at 20.1");
    cr_assert_eq(count_occurrences(page, "△"), 6);
    cr_assert_eq(count_occurrences(page, "<svg"), 2);
    assert_contains(page, "alarm 23980");
    const char *const outside[] = {"<script", "src=", "href=", "url(", "@import", "nan"};
    for (size_t i = 0; i < COUNT_OF(outside); i++) {
        cr_assert(!strstr(page, outside[i]), "%s", outside[i]);
    }
}

Test(report, the_page_is_the_same_each_time_and_changes_nothing)
{
    const char *command = "vitalrig run " PULSE_STOPS " --set duration_s=7";
    result_t result = shell(TEXT("%s --html a.html --log a.log; %s --html b.html; %s --log b.log;"
                                 " cmp a.html b.html && cmp a.log b.log",
                                 command, command, command));
    cr_assert_eq(result.status, 0);
}

Test(report, a_scenario_chooses_its_lanes)
{
    const layout_t *layout =
        &load("{'extends': '" PULSE_STOPS "', 'view': {'span_s': 2, 'displays': ['serial'],"
              " 'lanes': ['sensor', ['ADC0', 'D13']]}}")
             ->layout;
    cr_assert(layout->lane_count == 2 && layout->span_s == 2 && layout->displays.count == 1);
    cr_assert_str_eq(layout->lanes[1].signals[0], "A0");
    cr_assert_str_eq(layout->lanes[1].signals[1], "PB5");
    assert_contains(refusal("{'extends': '" PULSE_STOPS "', 'view': {'lanes': [['sensr']]}}"),
                    "view.lanes[0][0]: unknown signal \"sensr\"; did you mean \"sensor\"?");
}

Test(report, the_usual_lanes_put_each_checked_signal_beside_its_truth)
{
    const layout_t *layout =
        &load("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno-pulse-sensor', 'probes': "
              "{'bpm': {'serial': '(.*)'}}},"
              " 'expect': [{'check': 'tracks', 'signal': 'bpm', 'truth': 72, 'max_mae': 1}]}")
             ->layout;
    cr_assert_eq(layout->lane_count, 3);
    cr_assert(lane_has(&layout->lanes[0], "subject.pulse"));
    cr_assert(lane_has(&layout->lanes[1], "A0") && lane_has(&layout->lanes[1], "adc0.sample_v"));
    cr_assert(lane_has(&layout->lanes[2], "bpm") && lane_has(&layout->lanes[2], "expect[0].truth"));
}

Test(report, the_pins_of_a_display_get_no_lane)
{
    write_json("s.json",
               "{'firmware': 'mouse-oximeter', 'duration_s': 0.1, 'board': {'extends':"
               " 'mouse-oximeter', 'probes': {'heart_rate_bpm': null, 'spo2_pct': null}}}");
    cr_assert_eq(shell("vitalrig run s.json --html r.html").status, 0);
    cr_assert_null(strstr(read_text("r.html"), ">PC1<"));
}

static const char *save(const char *path, const char *value)
{
    override_t override = {"--set", path, .value = value};
    scenario_request_t request = {
        .path = "in/s.json", .library = BUILD_DIR, .overrides = &override, .override_count = 1};
    problem_t problem;
    cr_assert(document_save(&request, "saved.json", &problem), "%s", problem.message);
    result_t result = shell(TEXT(
        "vitalrig run in/s.json --set '%s=%s' --csv a.csv; vitalrig run saved.json --csv b.csv;"
        " cmp a.csv b.csv",
        path, value));
    cr_assert_eq(result.status, 0, "%s%s", result.err, read_text("saved.json"));
    return read_text("saved.json");
}

Test(report, what_was_laid_over_a_scenario_is_saved_as_a_change)
{
    write_json("s.json", "{" IDLE "'board': 'uno', 'duration_s': 1}");
    write_json("with.json", "{'description': 'Tuned', 'subject': {'heart_rate_bpm': 99}}");
    scenario_request_t request = {
        .path = "s.json", .library = BUILD_DIR, .overlay_path = "with.json"};
    cr_assert(document_save(&request, "saved.json", &(problem_t){""}));
    assert_contains(read_text("saved.json"), "\"extends\": \"s.json\"");
    assert_contains(read_text("saved.json"), "\"heart_rate_bpm\": 99");
}

Test(report, saved_changes_give_the_same_run_from_another_folder)
{
    cr_assert_eq(shell("mkdir in; cp " TEST_IMAGE("idle.elf") " in/own.elf").status, 0);
    write_json("in/s.json",
               "{'firmware': 'own.elf', 'board': 'uno-pulse-sensor', 'duration_s': 1,"
               " 'subject': {'pulse': {'type': 'generator', 'frequency_hz': 3, 'offset': 1}},"
               " 'actions': [{'action': 'fault', 'signal': 'A0', 'mode': 'off', 'at_s': 0.9}]}");
    cr_assert_str_eq(save("subject.pulse.amplitude", "0.1"),
                     "{\n  \"extends\": \"in/s.json\",\n  \"subject\": {\n"
                     "    \"pulse\": { \"amplitude\": 0.1 }\n  }\n}\n");
    assert_contains(
        save("actions.+", "{\"action\": \"set\", \"signal\": \"A0\", \"to\": 1, \"at_s\": 0.5}"),
        "fault");
    // An extending file would keep the offset, so this one must stand alone.
    assert_contains(save("subject.pulse", "{\"type\": \"generator\", \"frequency_hz\": 2}"),
                    "\"in/own.elf\"");
}
