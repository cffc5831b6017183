#include "sim/grade/report/report.h"

#include "sim/base/text.h"
#include "tests/firmware/display_ways.h"
#include "tests/support/support.h"

SCRATCH_SUITE(card);

#define HOSTILE "<script>&\"\033[2J\xC2\x9B\xFF"

static const char *const names[] = {
    "rest",       "rates",  "step-up",    "step-down", "pulse-stops", "sensor-off",
    "weak-pulse", "motion", "light",      "hum",       "early-beats", "fibrillation",
    "people",     "skin",   "saturation", "breathing", "clock-wraps", "resources"};

typedef struct {
    card_t card;
    device_t device;
    trial_result_t trials[COUNT_OF(names)];
    case_result_t cases[COUNT_OF(names)];
    outcome_t outcomes[COUNT_OF(names)];
    card_figure_t figures[COUNT_OF(names)][2];
} sample_card_t;

// Every trial has one case, and passes.
static sample_card_t *sample(void)
{
    sample_card_t *made = ARENA_NEW(test_arena(), sample_card_t);
    made->device = (device_t){
        "monitor", .setup = "an Uno, with a pulse sensor on A0",
        .reports = {[VITAL_RATE] = {CERTAINTY_FOLLOWS, "bpm", .where = "the number after \"BPM\""},
                    [VITAL_BEATS] = {CERTAINTY_MOVES, "led", .where = "D13 rises"}}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        made->cases[i] = (case_result_t){TEXT("%s-1", names[i]), TEXT("%s-1.json", names[i]),
                                         .outcome = &made->outcomes[i]};
        made->figures[i][0] = (card_figure_t){"delay_s", .value = 6};
        made->figures[i][1] = (card_figure_t){"fastest_bpm", 200, true};
        made->trials[i] = (trial_result_t){names[i],
                                           "Is it right?",
                                           .answer = "right from 30 to 200/min",
                                           .figures = made->figures[i],
                                           .figure_count = 2,
                                           .cases = &made->cases[i],
                                           .case_count = 1};
    }
    made->card = (card_t){&made->device, .trials = made->trials, .trial_count = COUNT_OF(names)};
    return made;
}

static void fail_trial(sample_card_t *made, size_t index, const char *cause)
{
    trial_result_t *trial = &made->trials[index];
    made->card.status = made->outcomes[index].status = STATUS_FAILED;
    trial->status = TRIAL_FAILED;
    trial->cause = cause;
    trial->worst = trial->cases;
    trial->worst_s = 12;
    trial->view_command = TEXT("vitalrig view %s --at 12", trial->worst->path);
}

static void skip_trial(sample_card_t *made, size_t index, const char *reason)
{
    made->trials[index] = (trial_result_t){names[index], "?", TRIAL_SKIPPED, .answer = reason};
}

static const char *written(void (*write)(FILE *, const card_t *), const sample_card_t *made,
                           const char *path)
{
    FILE *stream = fopen(path, "w");
    write(stream, &made->card);
    fclose(stream);
    return read_text(path);
}

static const char *screen_of(const sample_card_t *made, size_t most_lines)
{
    const char *screen = written(card_print, made, "screen");
    cr_assert_leq(count_occurrences(screen, "\n"), most_lines, "%s", screen);
    size_t column = 0;
    for (const char *at = screen; *at;) {
        column = utf8_next(&at) == '\n' ? 0 : column + 1;
        cr_assert_leq(column, 100, "%s", screen);
    }
    assert_contains(screen, "no certification");
    return screen;
}

Test(card, the_screen_has_room_for_any_card)
{
    sample_card_t *made = sample();
    fail_trial(made, 1, "Beats were doubled.");
    skip_trial(made, 13, "it reports no SpO2");
    skip_trial(made, 14, "it reports no SpO2");
    skip_trial(made, 15, "it reports no breath rate");
    const char *screen = screen_of(made, 26);
    assert_contains(screen, "monitor: an Uno, with a pulse sensor on A0\n"
                            "  heart rate:  the number after \"BPM\" (sure");
    assert_contains(screen, "FAIL  rates        right from 30 to 200/min\n"
                            "        Beats were doubled.\n"
                            "        vitalrig view rates-1.json --at 12\nok    step-up");
    assert_contains(screen, "skip  skin, saturation: it reports no SpO2\nskip  breathing: ");
    assert_contains(screen, "FAIL  1 of 15 trials failed, 3 skipped\n");

    for (size_t cause_count = 1; cause_count <= COUNT_OF(names); cause_count++) {
        made = sample();
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            fail_trial(made, i, TEXT("Cause %02zu%82s", i % cause_count, "."));
        }
        screen = screen_of(made, 45);
        cr_assert_eq(count_occurrences(screen, "Cause "), cause_count);
        cr_assert_eq(count_occurrences(screen, "(as in "), COUNT_OF(names) - cause_count);
        assert_contains(screen, "vitalrig view rest-1.json");
    }

    made->device.trouble = TEXT("It last printed: %09999d\nIt waits for a key.", 0);
    assert_contains(screen_of(made, 45), "Cause 00");
    made->card.trial_count = 0;
    screen = screen_of(made, 24);
    assert_contains(screen, "It last printed: 000");
    assert_contains(screen, "no trial could be run");
}

Test(card, the_text_of_firmware_stays_text)
{
    sample_card_t *made = sample();
    made->device.name = made->device.setup = made->device.trouble = HOSTILE;
    made->device.reports[VITAL_RATE].where = made->trials[0].name = HOSTILE;
    made->trials[0].answer = made->cases[0].path = HOSTILE;
    fail_trial(made, 0, HOSTILE);
    const char *screen = screen_of(made, 45);
    cr_assert(!strpbrk(screen, "\033\x9B\xFF"), "%s", screen);
    cr_assert_eq(count_occurrences(screen, "<script>&\"\\x1B[2J\\x9B"), 8, "%s", screen);
    const char *xml = written(card_write_junit, made, "card.xml");
    cr_assert(!strstr(xml, "<script") && !strpbrk(xml, "\033\xFF"), "%s", xml);
    written(card_write_json, made, "card.json");
    cr_assert(baseline_read(test_arena(), "card.json", &(problem_t){""}));
}

Test(card, programs_can_read_it)
{
    sample_card_t *made = sample();
    fail_trial(made, 0, "Frozen.");
    made->figures[0][0].value = NAN;
    skip_trial(made, 1, "it reports no SpO2");
    written(card_write_json, made, "card.json");
    const json_t *card = json_read_file(test_arena(), "card.json", &(problem_t){""});
    cr_assert_str_eq(json_member_text(card, "status"), "failed");
    cr_assert_eq(json_count(json_member(card, "found")), 2);
    const json_t *trial = json_member(card, "trials")->first;
    cr_assert_str_eq(json_member_text(trial, "command"), "vitalrig view rest-1.json --at 12");
    cr_assert_eq(json_member(json_member(trial, "figures"), "delay_s")->kind, JSON_NULL);
    cr_assert_eq(json_member(json_member(trial, "figures"), "fastest_bpm")->number, 200);
    cr_assert_str_eq(json_member_text(trial->next, "status"), "skipped");

    write_json("s.json", "{" IDLE "'board': 'uno', 'duration_s': 0.01}");
    assert_contains(shell("vitalrig test .").out, " 0 failed, 2 skipped");

    const char *xml = written(card_write_junit, made, "card.xml");
    assert_contains(xml, "name=\"monitor\" tests=\"18\" failures=\"1\" errors=\"0\" skipped=\"1\"");
    assert_contains(xml, "name=\"rest\"><failure message=\"right from 30 to 200/min&#10;Frozen.");
}

// The first trial has failed, and the last was skipped.
static sample_card_t *flawed_sample(void)
{
    sample_card_t *made = sample();
    fail_trial(made, 0, "Frozen.");
    skip_trial(made, COUNT_OF(names) - 1, "no reason");
    return made;
}

static void assert_changes(sample_card_t *made, const char *worse, const char *better)
{
    problem_t problem;
    const json_t *baseline = baseline_read(test_arena(), "old.json", &problem);
    cr_assert(baseline, "%s", problem.message);
    baseline_compare(test_arena(), baseline, &made->card);
    const char *screen = screen_of(made, 45);
    const char *json = written(card_write_json, made, "new.json");
    const char *xml = written(card_write_junit, made, "new.xml");
    cr_assert_eq(made->card.status, worse ? STATUS_FAILED : STATUS_PASSED, "%s", screen);
    cr_assert_eq(!strstr(xml, "failures=\"0\" errors=\"0\""), worse != NULL, "%s", xml);
    const char *const changes[] = {worse, better}, *const leads[] = {"Worse:  ", "Better: "};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        cr_assert_eq(!strstr(screen, leads[i]), !changes[i], "%s", screen);
        if (changes[i]) {
            assert_contains(screen, TEXT("%s%s\n", leads[i], changes[i]));
            const char *first = TEXT("%.*s", (int)strcspn(changes[i], ";"), changes[i]);
            assert_contains(json, first);
            assert_contains(xml, first);
        }
    }
}

Test(card, beside_a_baseline_only_what_got_worse_fails)
{
    written(card_write_json, flawed_sample(), "old.json");
    sample_card_t *made = flawed_sample();
    made->figures[1][0].value = 7.9;
    made->figures[1][1].value = 185;
    fail_trial(made, 2, "Frozen.");
    made->trials[2].name = "new";
    made->card.trial_count = 5;
    assert_changes(made, NULL, NULL);

    made = sample();
    made->card.trial_count--;
    assert_changes(made, NULL, "rest now passes");
    fail_trial(made, 1, "Frozen.");
    assert_changes(made, "rates now fails", "rest now passes");
    skip_trial(made = flawed_sample(), 2, "it reports no rate");
    assert_changes(made, "step-up is now skipped", NULL);
    made = sample();
    made->trials[0].status = TRIAL_SKIPPED; // so its case passes by chance
    made->outcomes[1].status = STATUS_FAILED;
    fail_trial(made, 2, "Frozen.");
    made->card.trial_count = 3;
    assert_changes(made, "step-up now fails; case rates-1 now fails", NULL);

    made = flawed_sample();
    made->outcomes[3].status = STATUS_FAILED;
    made->figures[0][0].value = 3;
    assert_changes(made, "case step-down-1 now fails", "rest: delay_s went from 6 to 3");
    (made = flawed_sample())->outcomes[0].status = STATUS_CRASHED;
    assert_changes(made, "case rest-1 now crashes", NULL);
    (made = flawed_sample())->figures[0][1].value = 150;
    assert_changes(made, "rest: fastest_bpm went from 200 to 150", NULL);
    (made = flawed_sample())->figures[1][0].value = NAN;
    assert_changes(made, "rates: delay_s went from 6 to no figure at all", NULL);

    made = flawed_sample();
    made->device.reports[VITAL_SPO2] = made->device.reports[VITAL_BEATS];
    made->device.reports[VITAL_BEATS].certainty = CERTAINTY_NONE;
    assert_changes(made, "beats no longer found", "SpO2 now found");
}

Test(card, a_file_that_is_no_card_is_no_baseline)
{
    static const char *const cases[][2] = {
        {"[]", "b.json:1: has no \"trials\"; a baseline is a file that"},
        {"{'trials': ", "b.json:1"},
        {"{'format': 2, 'trials': []}", "format: expected 1, but found 2"},
        {"{'trials': {}}", "trials: expected a list"},
        {"{'trials': [], 'found': {'spo2': 1}}", "found.spo2: has no \"certainty\""},
        {"{'trials': [3]}", "trials[0]: has no \"name\""},
        {"{'trials': [{'name': 'a', 'status': 'fine'}]}", "trials[0].status: expected a status"},
        {"{'trials': [{'name': 'a', 'status': 'passed', 'figures': {'x': '1'}}]}",
         "figures.x: expected a number or null"},
        {"{'trials': [{'name': 'a', 'status': 'passed', 'figures': {}, 'cases': [{'name': 1}]}]}",
         "cases[0].name: expected a text"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        problem_t problem;
        write_json("b.json", cases[i][0]);
        cr_assert(!baseline_read(test_arena(), "b.json", &problem), "%s", cases[i][0]);
        assert_contains(problem.message, cases[i][1]);
    }
}

static void write_page(FILE *stream, const card_t *card)
{
    problem_t problem;
    cr_assert(card_write_html(stream, card, 2, &problem), "%s", problem.message);
}

// The errors are 1, -1, 3 and 13, so their mean is 4 and their deviation is the root of 116 / 3.
Test(card, the_page_gives_the_agreement_of_the_readings_that_show_accuracy)
{
    static const comparison_t rates[] = {
        {1, 61, 60}, {2, 79, 80}, {3, 103, 100}, {4, 133, 120}, {5, NAN, 60}};
    static const comparison_t wild[] = {{1, -999, 97}, {2, 3e38F, 97}};
    sample_card_t *made = sample();
    made->card.tolerances[VITAL_RATE] = (tolerance_t){5, 10};
    made->trials[0].shows_accuracy = true;
    for (size_t i = 0; i < 2; i++) {
        made->cases[i].comparisons[VITAL_RATE] = rates;
        made->cases[i].comparison_counts[VITAL_RATE] = COUNT_OF(rates);
    }
    const char *page = written(write_page, made, "card.html");
    cr_assert_eq(count_occurrences(page, "<svg"), 2);
    cr_assert_eq(count_occurrences(page, "<circle"), 8);
    assert_contains(page, "Bias<dd>+4.0 ");
    assert_contains(page, "agreement<dd>-8.2 to +16.2 ");
    assert_contains(page, "RMS error<dd>6.7 ");
    assert_contains(page, "limit<dd>75 ");
    assert_contains(page, "4 readings from 1 run (rest). Repeated readings");

    made->cases[0].comparisons[VITAL_SPO2] = wild;
    for (size_t count = 1; count <= COUNT_OF(wild); count++) {
        made->cases[0].comparison_counts[VITAL_SPO2] = count;
        page = written(write_page, made, "card.html");
        assert_contains(page, TEXT("%zu lay beyond the axes", count));
        cr_assert(!strstr(page, "nan") && !strstr(page, "inf"));
    }
}

Test(card, the_page_stands_alone_and_draws_each_failure)
{
    write_json("rest-1.json",
               TEXT("{'firmware': {'file': '%s', 'set': {'way': %d}}, 'duration_s': 2.5, 'board': "
                    "{'extends': 'uno-max30102', 'parts': {'lcd': {'type': 'hd44780', 'rs': "
                    "'PB0', 'e': 'PB1', 'd4': 'PD4', 'd5': 'PD5', 'd6': 'PD6', 'd7': 'PD7'}}, "
                    "'probes': {'led': "
                    "{'pin': 'D13'}}}, 'expect': [{'check': 'matches', 'signal': 'led', 'truth': "
                    "'subject.beat'}]}",
                    TEST_IMAGE("display.elf"), COUNTS));
    sample_card_t *made = sample();
    made->card.request.library = BUILD_DIR;
    made->device.name = made->device.setup = made->device.trouble = HOSTILE;
    made->device.reports[VITAL_RATE].where = made->cases[0].name = made->cases[1].path = HOSTILE;
    made->trials[0].name = made->trials[0].answer = made->trials[0].question = HOSTILE;
    written(card_write_json, made, HOSTILE);
    fail_trial(made, 0, HOSTILE);
    fail_trial(made, 1, "Its file is no scenario.");
    baseline_compare(test_arena(), baseline_read(test_arena(), HOSTILE, &(problem_t){""}),
                     &made->card);
    const char *page = written(write_page, made, "card.html");
    const char *const parts[] = {"<h1>&#60;script&#62;&#38;",
                                 "Worse:</b> rates now fails",
                                 "△",
                                 "subject.beat",
                                 "sensor.infrared_count",
                                 ">lcd at 2.5 s",
                                 "vitalrig view rest-1.json",
                                 "no certification"};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        assert_contains(page, parts[i]);
    }
    cr_assert_eq(count_occurrences(page, "could not be drawn"), 1);
    const char *const outside[] = {"<script", "src=", "href=", "url(", "@import", "\033", "\xFF"};
    for (size_t i = 0; i < COUNT_OF(outside); i++) {
        cr_assert(!strstr(page, outside[i]), "%s", outside[i]);
    }
}
