#include "sim/discover/clues.h"
#include "sim/discover/sensors.h"
#include "tests/support/support.h"

SCRATCH_SUITE(init);

#define COUNTER SOURCE("tests/firmware/counter.c") " " SOURCE("firmware/common/uart.c")

// Builds c.elf from counter.c, and hands it to `init`. Long steps make the models cheap.
static result_t init_counter(const char *defines, const char *options)
{
    return shell(TEXT("avr-gcc -mmcu=atmega328p -Os -DF_CPU=16000000UL -DBAUD=38400 -I%s %s %s "
                      "-o c.elf && rm -f c.json && "
                      "vitalrig init c.elf --jobs 1 --set board.step_s=0.004 %s",
                      SOURCE_DIR, defines, COUNTER, options));
}

Test(init, the_likeliest_sensor_goes_by_words_pins_and_rates)
{
    static const struct {
        const char *board, *words;
        double rate_hz;
        size_t digital_count, switched_count;
        const char *first, *in_bench;
    } cases[] = {
        {"uno", " ", 500, 0, 0, "a pulse sensor on A1", "\"A0\": null"},
        {"uno", " pulse like an ecg pulse pulse pulse finger pulse pulse ppg pulse pulse ", 100, 0,
         0, "a pulse sensor on A1", "uno-pulse-sensor"},
        {"uno", " ecg pulse ", 250, 0, 0, "an AD8232 ECG module on A1", "\"D10\": null"},
        {"mega", " ", 250, 2, 0, "an AD8232 ECG module on A1 with lead-off on D8 and D9",
         "\"D8\": \"amplifier.lo_plus_v\""},
        {"uno", " ", 1, 0, 0, "a breathing belt on A1", "uno-breath-belt"},
        {"uno", " respiraciones ntc ", 50, 0, 0, "a thermistor under the nose on A1", "thermistor"},
        {"uno", " 1023 analog read ", 50, 0, 0, "a pulse sensor whose pulses are dips on A1",
         "inverted"},
        {"uno", " sp o2 ", 900, 0, 2, "a photodiode on A1, with a red LED on D5", "\"D6\""},
        {"uno", " ", 0, 1, 0, "a digital pulse module on D9", "\"D2\": null"},
        {"pro-mini-3v3", " ", 500, 0, 0, "a pulse sensor on A1", "\"gain\": 0.66"},
        {"uno-max30102", " ecg ", 250, 0, 0, "an AD8232 ECG module on A1",
         "\"A1\": \"ecg_sensor\""},
    };
    arena_t *arena = test_arena();
    scenario_request_t request = {.library = BUILD_DIR};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        wiring_t wiring = {
            .analog = {{.pin = "A1", .rate_hz = cases[i].rate_hz, .reference_v = 5}},
            .digital = {{.pin = "D9"}, {.pin = "D8"}},
            .switched = {{"D5", 0.5}, {"D6", 0.5}},
            .analog_count = cases[i].rate_hz > 0,
            .digital_count = cases[i].digital_count,
            .switched_count = cases[i].switched_count,
        };
        const char *image =
            strcmp(cases[i].board, "mega") ? TEST_IMAGE("idle.elf") : TEST_IMAGE("idle_mega.elf");
        const json_t *bench =
            bench_with(arena, NULL, "{\"board\": {\"extends\": \"%s\"}, \"firmware\": \"%s\"}",
                       cases[i].board, image);
        candidates_t candidates;
        problem_t problem;
        cr_assert(sensors_propose(arena, &request, &wiring, bench, cases[i].words, NULL,
                                  &candidates, &problem));
        assert_contains(candidates.items->text, cases[i].first);
        assert_contains(bench_text(arena, candidates.items->bench), cases[i].in_bench);
        for (size_t n = 0; n < candidates.count; n++) {
            arena_t own = {0};
            const run_t *run = bench_open(&own, &request, candidates.items[n].bench, 1, &problem);
            cr_assert(run, "%s: %s", candidates.items[n].text, problem.message);
            cr_assert_eq(run->scenario->warnings.count, 0, "%s",
                         run->scenario->warnings.messages[0]);
            arena_release(&own);
        }
    }
}

Test(init, clues_are_whole_words_however_they_are_joined)
{
    write_text("s.ino", "int readECG(); // the recGood flag; 1023-analogRead(A0)\n");
    image_t image = {.flash = (const uint8_t *)"\1ecg\1Lead off!", .flash_size = 14};
    const char *clues = clues_gather(test_arena(), "my_EKG", "s.ino", &image);
    cr_assert_eq(clues_count(clues, "ecg|ekg"), 2, "%s", clues);
    cr_assert_eq(clues_count(clues, "lead off|1023 analog read"), 2, "%s", clues);
}

Test(init, what_it_writes_passes_without_a_warning_and_fails_with_a_dead_sensor)
{
    static const struct {
        const char *defines, *options, *says, *writes;
    } cases[] = {
        {"'-DSAMPLE=(convert(0), convert(1))' -DFIRST_S=18", "", "a pulse sensor on A1",
         "\"A0\": 2.5"},
        {"'-DSAMPLE=(PIND & 16) * 50'", "", "a digital pulse module on D4", "\"D2\": null"},
        {"-DABOVE=900", "", "a pulse amplifier that clips on A0", "uno-pulse-clipping"},
        {"-DABOVE=470 '-DSAMPLE=PINB & 3 ? 0 : convert(2)' '-DLABEL=\"ECG rate \"'", "--board nano",
         "a Nano, with an AD8232 ECG module on A2", "\"nano\""},
        {"-DSTREAMS '-DSAMPLE=convert(3)'", "--board uno-ad8232", "ECG module on A3", "rises_past"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        result_t result = init_counter(cases[i].defines, cases[i].options);
        cr_assert_eq(result.status, 0, "%s", result.err);
        cr_assert_str_empty(result.err);
        assert_contains(result.out, cases[i].says);
        assert_contains(read_text("c.json"), cases[i].writes);
        assert_contains(read_text("c.json"), "\"firmware\": \"c.elf\"");
        result =
            shell("vitalrig test c.json --fail-on-warning && vitalrig test c.json --dead-sensor");
        cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
        cr_assert_null(strstr(result.out, "needs no pulse"));
    }
}

Test(init, a_firmware_that_is_wrong_keeps_its_sensor_and_its_scenario_fails)
{
    result_t result = init_counter("'-DSHOWN=2 * rate'", "");
    assert_contains(result.out, "with a pulse sensor on A0");
    assert_contains(result.out, "fails its check \"tracks reading\"");
    cr_assert_eq(shell("vitalrig run c.json").status, 1);

    result = init_counter("-DABOVE=2000", "--board uno-pulse-sensor");
    assert_contains(result.out, "printed no heart rate");
    cr_assert_eq(shell("vitalrig run c.json").status, 1);
}

Test(init, a_second_sensor_is_added_for_a_second_vital_sign)
{
    result_t result = init_counter("-DBREATHS_ON=1 '-DLABEL=\"Heart rate \"'", "");
    assert_contains(result.out, "a breathing belt on A1");
    assert_contains(result.out, "a pulse sensor on A0");
    result = shell("vitalrig run c.json");
    cr_assert_eq(result.status, 0, "%s", result.out);
    cr_assert_str_empty(result.err);
    assert_contains(result.out, "ok    tracks reading");
    assert_contains(result.out, "ok    tracks breath_rate");
}

Test(init, a_scenario_gives_the_bench_and_bad_input_is_refused)
{
    cr_assert_eq(shell("mkdir in && cp " TEST_IMAGE("idle.elf") " in/").status, 0);
    write_json("in/b.json", "{'extends': 'nano', 'vcc_v': 4.5}");
    write_json("in/s.json", "{'board': 'b.json', 'firmware': 'idle.elf', 'duration_s': 1,"
                            " 'subject': {'preset': 'mouse', 'spo2_pct': 80},"
                            " 'actions': [{'action': 'reset', 'name': 'again', 'at_s': 1},"
                            "  {'action': 'send', 'on': 'again', 'text': 'dropped'},"
                            "  {'action': 'press', 'at_s': 1, 'pin': 'D2'}]}");
    result_t result = shell("vitalrig init in/s.json --set board.clock_hz=8000000");
    cr_assert_eq(result.status, 0, "%s", result.err);
    const char *text = read_text("s.json");
    assert_contains(text, "{ \"extends\": \"in/b.json\", \"clock_hz\": 8000000 }");
    assert_contains(text, "\"subject\": { \"preset\": \"mouse\" }");
    assert_contains(text, "\"actions\": [{ \"action\": \"press\", \"at_s\": 1, \"pin\": \"D2\" }]");

    write_json("in/two.json", "{'nodes': {'a': {}, 'b': {}}}");
    write_json("in/bad.json",
               "{'board': 'uno', 'duration_s': 1,\n'firmware': {'file': 'idle.elf', 'sett': 1}}");
    static const char *const refusals[][2] = {
        {"in/two.json", "in/two.json:1: nodes: there are 2, but only one firmware"},
        {"in/bad.json", "in/bad.json:2: firmware.sett"},
        {"in/b.json", "is a board"},
        {"in/idle.elf --board uno-pulse", "--board: no built-in board"},
        {"in/idle.elf --board in/s.json", "is a scenario, not a board"},
        {"in/idle.elf --libraries none", "--libraries: none is no folder"},
    };
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        result = shell(TEXT("vitalrig init %s --out o.json", refusals[i][0]));
        cr_assert_eq(result.status, 2);
        assert_contains(result.err, refusals[i][1]);
    }
    cr_assert_eq(shell("test -e o.json").status, 1);
}
