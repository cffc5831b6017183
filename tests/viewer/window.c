// These drive the real window under Xvfb, with xdotool's keys and mouse, and read the outcome from
// the files that it writes and from what Ctrl+C prints.
#include <stdlib.h>

#include "sim/scenario/world.h"
#include "tests/support/support.h"

SCRATCH_SUITE(window);

#define PULSE_STOPS SOURCE("scenarios/gloc-detector/pulse-stops.json")

// Places in a window of 1280 by 720.
#define PLAY_BUTTON "40 20"
#define FIRST_CHECK "1050 80"
#define HEART_RATE_AT_MOST "1218 571" // below the ten settings of the firmware
#define X_OF_SHARE(share) (76 + (int)(847 * (share)))

// Runs the script with the functions of drive.sh, and returns what it and the viewer printed.
static const char *drive(const char *options, const char *script)
{
    write_text("script.sh",
               TEXT(". " SOURCE("tests/viewer/drive.sh") "\nopen_viewer %s\n%s\nclose_viewer\n",
                    options, script));
    result_t result = shell("timeout 240 bash -e script.sh");
    cr_assert_eq(result.status, 0, "%s%s%s", result.out, result.err, read_text("viewer.err"));
    return result.out;
}

static const char *drive_pulse_stops(const char *options, const char *script)
{
    write_json("s.json", "{'extends': '" PULSE_STOPS "'}");
    return drive(TEXT("s.json %s", options), script);
}

static double number_after(const char *text, const char *words)
{
    assert_contains(text, words);
    return strtod(strstr(text, words) + strlen(words), NULL);
}

Test(window, a_run_that_is_played_paused_and_stepped_logs_the_same_bytes_as_a_headless_one)
{
    const char *seen = drive_pulse_stops(
        "--at 2 --log seen.log --serial seen.txt",
        "await paused; key period period greater; await paused; readout\n"
        "click " PLAY_BUTTON "; await running; key space; await paused\n"
        "key bracketleft; readout\n"
        "key bracketright bracketright bracketright bracketright bracketright bracketright space\n"
        "await passed; readout");
    assert_near(number_after(seen, "paused at "), 2.102, 0.001);
    assert_contains(seen, " s, 0.3x\n");
    assert_contains(seen, "passed at 30.000000 s, max\n");
    cr_assert_eq(shell("vitalrig run s.json --log plain.log --serial plain.txt && cmp seen.log "
                       "plain.log && cmp seen.txt plain.txt")
                     .status,
                 0);
}

Test(window, the_mouse_zooms_about_the_pointer_pans_and_sets_cursors)
{
    const char *seen = drive_pulse_stops(
        "--at 19.8",
        TEXT("await paused; click %d 100; click %d 100 3; readout | sed 's/^/1 /'\n"
             "key Escape; for i in 1 2 3; do click %d 100 4; done; readout | sed 's/^/2 /'\n"
             "drag %d 100 %d 100; readout | sed 's/^/3 /'\n"
             "for i in $(seq 30); do key plus; done; readout | sed 's/^/4 /'\n"
             "key Home; readout | sed 's/^/5 /'",
             X_OF_SHARE(0.2), X_OF_SHARE(0.7), X_OF_SHARE(0.5), X_OF_SHARE(0.25),
             X_OF_SHARE(0.75)));
    assert_contains(seen, "1 view 10.000000 to 20.000000 s");
    assert_near(number_after(seen, "1 cursors A "), 12, 0.02);
    assert_near(number_after(seen, "Δ "), 5, 0.02);
    assert_contains(seen, "subject.beat: 10 from A to B");
    double length_s = 10 / pow(1.4, 3);
    assert_near(number_after(seen, "2 view "), 15 - length_s / 2, 0.02);
    assert_near(number_after(seen, "3 view "), 15 - length_s, 0.02);
    assert_near(number_after(strstr(seen, "4 view "), " to ") - number_after(seen, "4 view "), 2e-6,
                1.1e-6);
    assert_contains(seen, "5 view 0.000000 to 30.000000 s");
}

Test(window, it_pauses_at_the_first_failure_and_a_click_returns_there_with_the_beats_marked)
{
    const char *seen = drive_pulse_stops(
        "--set expect.0.to_s=23 --set expect.0.min_f1=1 --speed max --pause-on-failure",
        "await paused; readout | sed 's/^/1 /'\n"
        "key space; await failed; key Escape Home; click " FIRST_CHECK "; readout | sed 's/^/2 /'");
    assert_near(number_after(seen, "1 paused at "), 20.7, 0.3);
    assert_near(number_after(seen, "2 cursors A "), 20.125, 0.03);
    assert_near(number_after(seen, "2 view "), 14.125, 0.03);
    cr_assert_eq(count_occurrences(seen, "2 missed at "), 6);
    cr_assert_str_eq(read_text("status"), "1\n");
}

#define TABS_PAST_FIRMWARE "Tab Tab Tab Tab Tab Tab Tab Tab Tab Tab"

// The keys that lead from the slider of one signal to that of another, or with NULL past the last.
static const char *tabs_between(const char *from, const char *to)
{
    const scenario_t *scenario = load("{'extends': '" PULSE_STOPS "'}");
    const definition_t **value = world_by_group(test_arena(), scenario->scopes, scenario->scopes);
    while (strcmp((*value)->name, from) != 0) {
        value++;
    }
    const char *keys = "";
    for (; *value && !(to && strcmp((*value)->name, to) == 0); value++) {
        if ((*value)->field && field_has_range((*value)->field) &&
            timeline_leads_to_wanted(scenario->timeline, (*value)->signal)) {
            keys = TEXT("%s Tab", keys);
        }
    }
    return keys;
}

Test(window, what_the_sliders_changed_is_saved_and_replays_identically)
{
    const char *seen = drive_pulse_stops(
        "--at 8 --speed max --log seen.log",
        TEXT(
            "await paused; click " HEART_RATE_AT_MOST "; key greater; await paused\n"
            "type_text 150; key Return greater; await paused\n"
            "key %s Right Right; key %s; type_text 99; key Return; type_text 3; key Return Escape\n"
            "await paused; key space; await failed passed; key ctrl+s; readout",
            tabs_between("subject.heart_rate_bpm", "environment.hum_v"),
            tabs_between("environment.hum_v", NULL)));
    const char *saved = read_text("s-1.json");
    assert_contains(saved, "\"signal\": \"subject.heart_rate_bpm\", \"to\": 6");
    assert_contains(saved, "{ \"at_s\": 8.102, \"action\": \"set\", \"signal\": "
                           "\"subject.heart_rate_bpm\", \"to\": 150 }");
    assert_contains(saved, "environment.hum_v");
    assert_contains(saved, "\"window_beats\": 3");
    assert_contains(seen, "(before: ");
    shell("vitalrig run s-1.json --log replayed.log; vitalrig run s.json --log plain.log");
    cr_assert_eq(shell("cmp seen.log replayed.log && ! cmp seen.log plain.log").status, 0);
}

Test(window, a_quantity_of_the_users_has_the_first_slider)
{
    write_json("s.json", "{" IDLE "'duration_s': 5, 'board': {'extends': 'uno-pulse-sensor',"
                         " 'pins': {'A1': 'subject.sweat_v'}}, 'declare': {'subject': {'sweat_v':"
                         " {'range': [0, 5], 'default': 1, 'help': 'sweat'}}}}");
    drive("s.json --at 0.1", "await paused; key Tab; type_text 4; key Return Escape\n"
                             "await paused; key ctrl+s; readout");
    assert_contains(read_text("s-1.json"), "\"signal\": \"subject.sweat_v\", \"to\": 4 ");
}

Test(window, a_built_in_scenario_is_saved_in_the_current_folder)
{
    drive("gloc-detector/pulse-stops --at 0.1 --set seed=7", "await paused; key ctrl+s; readout");
    assert_contains(read_text("pulse-stops-1.json"),
                    "\"extends\": \"gloc-detector/pulse-stops.json\",\n  \"seed\": 7");
}

Test(window, a_changed_file_is_run_again_over_a_ghost_and_a_broken_one_changes_nothing)
{
    write_json("fast.json", "{'extends': '" PULSE_STOPS "', 'subject': {'heart_rate_bpm': 180}}");
    const char *seen = drive_pulse_stops(
        "--at 10 --firmware own.elf --set 'firmware.set={}' --set 'view={\"lanes\": "
        "[\"subject.beat\", \"beat\"]}'"
        " $(cp " BUILD_DIR "/firmware/gloc-detector-published.elf own.elf)",
        "await paused; echo '{' >s.json; sleep 1; readout | sed 's/^/1 /'\n"
        "cp fast.json s.json; await_readout 'beat: 30 so far' | sed 's/^/2 /'\n"
        "cp " TEST_IMAGE(
            "idle.elf") " own.elf; await_readout '30 so far (before: 30' | sed 's/^/3 /'");
    assert_contains(seen, "1 lane 1 subject.beat: 20 so far\n");
    assert_contains(seen, "2 lane 1 subject.beat: 30 so far (before: 20 so far)");
    assert_contains(seen, "3 paused at 10.0");
}

Test(window, the_picker_adds_lanes_whose_spectrum_is_shown)
{
    const char *seen = drive_pulse_stops(
        "--at 10 --set environment.hum_v=0.01 --set environment.mains_hz=50",
        "await paused; key s; type_text hum; key Down Return Escape; readout | sed 's/^/1 /'\n"
        "key s; type_text noise_v; key shift+Return Escape Up Up Up Up Up Up Delete h; readout | "
        "sed 's/^/2 /'");
    assert_contains(seen, "1 lane 6 hum: ");
    assert_near(number_after(seen, "1 peak "), 50, 0.01);
    assert_contains(seen, "2 lane 1 A0: ");
    assert_contains(seen, "2 lane 5 environment.noise_v: ");
}

Test(window, a_typed_line_reaches_the_firmware_and_the_window_can_be_resized)
{
    write_json("s.json",
               "{'board': 'uno', 'firmware': '" TEST_IMAGE("echo.elf") "', 'duration_s': 0.5}");
    drive("s.json --at 0.1 --serial seen.txt",
          "await paused; xdotool windowsize --sync $window 1000 600; key Return; type_text 'q "
          "\"s\" r'; key Return Escape\n"
          "click " PLAY_BUTTON "; await passed; click 914 20; await_file s-1.json");
    cr_assert_str_eq(read_text("seen.txt"), "q \"s\" r\n");
    cr_assert_str_eq(shell("vitalrig run s-1.json --serial -").out, "q \"s\" r\n");
}

Test(window, sliders_and_the_console_reach_the_chosen_node)
{
#define NODE "'board': 'gloc-detector', 'firmware': 'gloc-detector-published'"
    write_json("s.json",
               "{'duration_s': 2, 'nodes': {'a': {" NODE "}, 'b': {" NODE ", 'subject': {}}}}");
    drive("s.json --at 1 --speed max --log seen.log",
          "await paused; key o Return; type_text hello; key Return Escape Tab\n"
          "key " TABS_PAST_FIRMWARE "; type_text 150\n"
          "key Return Escape space; await passed; key ctrl+s; readout");
    const char *saved = read_text("s-1.json");
    assert_contains(saved, "\"node\": \"b\", \"action\": \"send\", \"text\": \"hello");
    assert_contains(saved, "\"signal\": \"b.subject.heart_rate_bpm\", \"to\": 150");
    cr_assert_eq(
        shell("vitalrig run s-1.json --log replayed.log && cmp seen.log replayed.log").status, 0);
}
