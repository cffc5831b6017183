// Trials as data: how they are read, fitted to a device, and turned into figures.
#include "sim/bench/bench.h"
#include "sim/grade/grade.h"
#include "sim/grade/plan.h"
#include "tests/support/support.h"

SCRATCH_SUITE(trials);

#define RATE "{'check': 'tracks', 'signal': 'rate', 'truth': 'subject.beat_rate_bpm', 'from_s': 0,"
#define TRIAL(more)                                                                                \
    "{'question': 'Well?', 'scenario': {'duration_s': 2, 'expect': [" RATE                         \
    " 'max_error': 8, 'steady': true, 'min_coverage': 0.5}]}" more "}"

static problem_t problem;

// What discovery would find for the built-in pulse monitor.
static device_t *monitor_on(const char *board)
{
    device_t *device = ARENA_NEW(test_arena(), device_t);
    device->name = "monitor";
    device->bench = bench_with(test_arena(), NULL,
                               "{\"firmware\": \"pulse-monitor\", \"board\": {\"extends\": \"%s\", "
                               "\"probes\": {\"bpm\": {\"serial\": \"BPM ([0-9]+)\"}}}}",
                               board);
    device->reports[VITAL_RATE] = (report_t){CERTAINTY_FOLLOWS, "bpm", "", 4, 1};
    return device;
}

// NULL if the trial is refused.
static const trial_result_t *try_on(const device_t *device, const char *trial)
{
    write_json("own.json", trial);
    trial_list_t list = {0};
    grade_request_t request = {{"monitor", .library = BUILD_DIR}, &list, "out", 2};
    const card_t *card = trials_add(&list, test_arena(), BUILD_DIR, "own.json", &problem)
                             ? grade(test_arena(), &request, device, &problem)
                             : NULL;
    return card ? card->trials : NULL;
}

static const trial_result_t *try(const char *trial)
{
    const trial_result_t *result = try_on(monitor_on("uno-pulse-sensor"), trial);
    cr_assert(result, "%s", problem.message);
    return result;
}

static trial_plan_t plan_of(const device_t *device, const char *name)
{
    trial_list_t list = {0};
    trial_plan_t plan = {0};
    run_t *bench = bench_open(test_arena(), &(scenario_request_t){.library = BUILD_DIR},
                              device->bench, 1, &problem);
    cr_assert(
        bench && trials_add_built_in(&list, test_arena(), BUILD_DIR, &problem) &&
            trials_keep(&list, test_arena(), &name, 1, &problem) &&
            plan_trial(test_arena(), list.trials[0], device, bench->scenario, &plan, &problem),
        "%s", problem.message);
    return plan;
}

static double number_at(const planned_case_t *planned, const char *path)
{
    return override_find(test_arena(), planned->scenario, path, &(bool){false})->number;
}

Test(trials, figures_come_from_the_cases_and_an_optional_one_fails_nothing)
{
    const trial_result_t *result = try(
        TRIAL(", 'cases': [{'vary': 'subject.pulse_strength', 'values': [1, 0.5]},"
              " {'vary': 'subject.pulse_strength', 'values': [0], 'role': 'optional'}],"
              " 'figures': [{'name': 'weakest', 'take': 'lowest_passed', 'says': '{} to {top}'},"
              " {'name': 'top', 'take': 'highest_passed'},"
              " {'name': 'error', 'take': 'most', 'of': 'rate.mae', 'otherwise': 'once none'},"
              " {'name': 'ram', 'take': 'least', 'of': 'cpu.free_bytes'}]"));
    cr_assert_eq(result->status, TRIAL_PASSED);
    cr_assert_str_eq(result->answer, "0.5 to 1; once none");
    cr_assert(result->figures[3].value > 500 && result->figures[3].value < 2048);
    cr_assert(result->figures[3].more_is_better && !result->figures[0].more_is_better);

    // The files are ordinary scenarios, with the same verdicts.
    result_t again = shell("vitalrig test out");
    assert_contains(again.out, "2 passed, 1 failed");
    assert_contains(again.out, "FAIL  out/own-0.json");
}

Test(trials, a_failure_has_a_cause_unless_its_control_fails_too)
{
#define DEAD "'scenario': {'subject': {'pulse_strength': 0}}"
    const trial_result_t *result = try(TRIAL(", 'cases': [{'during': 'Dead', " DEAD "}]"));
    cr_assert_eq(result->status, TRIAL_FAILED);
    cr_assert_str_eq(result->cause, "Dead, it gave no reading.");
    assert_contains(result->view_command, " view out/own.json --at ");

    result = try(TRIAL(", 'cases': [{" DEAD "}, {'name': 'c', 'role': 'control', " DEAD "}]"));
    cr_assert_eq(result->status, TRIAL_SKIPPED);
    result = try(TRIAL(", 'min_passed_pct': 50, 'cases': [{" DEAD "}, {'name': 'alive'}]"));
    cr_assert_eq(result->status, TRIAL_PASSED);
}

Test(trials, a_reading_that_never_followed_the_truth_passes_nothing)
{
    device_t *device = monitor_on("uno-pulse-sensor");
    device->reports[VITAL_RATE].certainty = CERTAINTY_NAMED;
    cr_assert_eq(try_on(device, TRIAL(""))->status, TRIAL_SKIPPED);
}

Test(trials, only_what_reaches_the_sensor_is_tried)
{
    const device_t *optical = monitor_on("uno-pulse-sensor"), *ecg = monitor_on("uno-ad8232");
    cr_assert_str_eq(plan_of(optical, "weak-pulse").cases->name, "weak-pulse-perfusion-2");
    cr_assert_str_eq(plan_of(ecg, "weak-pulse").cases->name, "weak-pulse-r-wave-1");
    cr_assert_str_eq(plan_of(ecg, "light").why_none, "light does not reach this sensor");
    cr_assert_str_eq(plan_of(optical, "saturation").why_none, "it reports no SpO2");
    cr_assert_eq(plan_of(monitor_on("uno-max30102"), "hum").count, 0);
}

Test(trials, times_wait_for_a_slow_starter_and_stretch_for_a_slow_counter)
{
    device_t *device = monitor_on("uno-pulse-sensor");
    cr_assert_eq(number_at(plan_of(device, "step-up").cases, "expect.0.from_s"), 8 + 2);
    device->reports[VITAL_RATE].ready_s = 32;
    device->reports[VITAL_RATE].period_s = 30;
    const planned_case_t *step = plan_of(device, "step-up").cases;
    cr_assert_eq(number_at(step, "expect.0.from_s"), 42 + 3 * 2);
    cr_assert_eq(number_at(step, "subject.heart_rate_bpm.changes.0.from_s"), 42 + 3 * 2);
    cr_assert_eq(number_at(step, "expect.0.max_s"), 10, "a limit is not stretched");
}

Test(trials, a_mistake_is_blamed_on_the_trial)
{
    const char *const cases[][2] = {
        {"{'board': 'uno'}", "own.json: is no trial"},
        {"{'question': 'Well?'}", "\"scenario\" is missing"},
        {"{'question': 'Well?', 'scenario': {'duration_s': 1}}", "needs a check"},
        {"{'extends': 'rats', 'question': 'Well?'}", "did you mean \"rates\"?"},
        {TRIAL(", 'judges': ['pulse']"), "own.json:1: judges[0]: \"pulse\" is unknown"},
        {TRIAL(", 'cases': [{'name': '../up'}]"), "cases[0].name: expected a name"},
        {TRIAL(", 'cases': [{'vary': 'seed'}]"), "go together"},
        {TRIAL(", 'cases': [{'role': 'optional'}]"), "it could never fail"},
        {TRIAL(", 'cases': [{}, {}]"), "two cases would be called \"own\""},
        {TRIAL(", 'cases': [{'needs': ['subject.puls']}]"), "own.json:1: cases[0].needs[0]"},
        {TRIAL(", 'cases': [{'scenario': {'subject': {'rate': 1}}}]"),
         "own.json:1: cases[0].scenario.subject.rate: unknown key"},
        {TRIAL(", 'cases': [{'vary': 'subject.heart_rate_bpm', 'values': [5]}]"), "own.json:1"},
        {TRIAL(", 'figures': [{'name': 'e', 'take': 'most'}]"), "\"most\" needs \"of\""},
        {TRIAL(", 'figures': [{'name': 'e', 'take': 'most', 'of': 'rate.mea'}]"),
         "figures[0]: that check gives no figure \"mea\""},
        {TRIAL(", 'figures': [{'name': 'e', 'take': 'most', 'of': 'rat.mae'}]"), "is neither"},
        {TRIAL(", 'figures': [{'name': 'e', 'take': 'passed', 'says': '{f}'}]"),
         "no figure is called \"f\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_null(try_on(monitor_on("uno-pulse-sensor"), cases[i][0]), "%s", cases[i][0]);
        assert_contains(problem.message, cases[i][1]);
    }
    assert_contains(shell("vitalrig run own.json").err, "is a trial, not a scenario");
    cr_assert_eq(shell("vitalrig check own.json").status, STATUS_BAD_INPUT);
    assert_contains(shell("vitalrig grade pulse-monitor --only rest,rate").err, "mean \"rates\"?");
}

Test(trials, millis_and_micros_wrap_when_they_are_told_to)
{
    write_text("clock.ino", "void setup() { Serial.begin(115200); while (millis() > 9) {}\n"
                            "  Serial.println(micros() < 9000 || micros() > -9000UL); }\n"
                            "void loop() {}\n");
    const outcome_t *outcome = run(
        "{'board': 'uno', 'firmware': {'file': 'clock.ino', 'millis_wraps_at_s': 0.25},"
        " 'duration_s': 0.3, 'expect': [{'check': 'text', 'signal': 'serial', 'regex': '^1$'}]}");
    assert_near(figure(outcome->verdicts, "time_s"), 0.25, 0.003);
    assert_contains(refusal("{'board': 'uno', 'duration_s': 1, 'firmware': {'file': '" TEST_IMAGE(
                        "idle.elf") "', 'millis_wraps_at_s': 1}}"),
                    "names no counter of millis()");
}

Test(trials, no_output_replaces_a_file_of_the_user)
{
    try(TRIAL(""));
    try(TRIAL("")); // its own it does
    write_json("out/own.json", "{'name': 'mine'}");
    cr_assert_null(try_on(monitor_on("uno-pulse-sensor"), TRIAL("")));
    assert_contains(problem.message, "out/own.json is a file of your own");

    write_text("pulse.ino", "void setup() {}\nvoid loop() {}\n");
    assert_contains(shell("vitalrig grade . --json pulse.ino").err, "is a file of a firmware");
    write_json("base.json", "{'board': 'uno', " IDLE "'duration_s': 1}");
    write_json("s.json", "{'extends': 'base.json'}");
    assert_contains(shell("vitalrig grade s.json --json base.json").err, "files being read");
}
