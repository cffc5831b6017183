#include "models/random.h"
#include "tests/checks/player.h"

SCRATCH_SUITE(checks);

Test(checks, a_window_that_the_run_never_reached_has_no_end)
{
    const verdict_t *verdict = play("'check': 'count', 'signal': 'a', 'max': 0, 'from_s': 30", "");
    cr_assert_str_eq(verdict_window(verdict).text, "from 30 s on");
    verdict = play("'check': 'count', 'signal': 'a', 'max': 0, 'from_s': 3", "");
    cr_assert_str_eq(verdict_window(verdict).text, "from 3 to 10 s");
}

#define COUNT "'check': 'count', 'signal': 'a', "

Test(checks, count)
{
    cr_assert(
        play(COUNT "'from_s': 2, 'to_s': 4, 'min': 2, 'max': 2", "a@1 a@2 b@3 a@3 a@4")->passed);
    cr_assert(play(COUNT "'max': 0", "b@1")->passed);
    cr_assert_not(play(COUNT "'min': 2", "a@1")->passed);

    const verdict_t *verdict = play(COUNT "'max': 1", "a@1 a@2.5 a@3");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->expected, "at most 1 events");
    cr_assert_str_eq(verdict->measured, "3 events; the first too many at 2.5 s");
}

Test(checks, a_window_that_the_run_never_reaches_fails)
{
    const verdict_t *verdict = play(COUNT "'from_s': 10, 'max': 0", "");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->measured, "nothing: the run ended at 10 s");
}

#define FIRST "'check': 'first', 'signal': 'a', 'min_s': 2, 'max_s': 3"

Test(checks, first)
{
    cr_assert(play(FIRST, "a@2 a@9")->passed);
    cr_assert(play(FIRST ", 'from_s': 1.5", "a@1 a@3")->passed);
    cr_assert_not(play(FIRST, "a@1 a@2.5")->passed);
    cr_assert_not(play(FIRST, "a@3.001")->passed);
    cr_assert_not(play(FIRST, "")->passed);
    cr_assert_str_eq(play(FIRST ", 'after': 'b'", "a@2.5")->measured, "no event of b");

    const verdict_t *verdict = play(FIRST ", 'after': 'b'", "a@1 b@4 b@5 a@6.5");
    cr_assert(verdict->passed);
    cr_assert_str_eq(verdict->measured, "at 6.5 s, 2.5 s after b");
    assert_near(figure(play(FIRST ", 'after': 'b'", "a@4 b@4 a@6.5"), "time_s"), 0, 0);
}

#define RANGE "'check': 'range', 'signal': 'r', 'min': 60, 'max': 80, 'from_s': 2"

Test(checks, range)
{
    cr_assert(play(RANGE, "r@1=0 r@2=60 r@3=80")->passed);
    cr_assert_str_eq(play(RANGE, "r@1=70")->measured, "no value");
    cr_assert_str_eq(play(RANGE ", 'to_s': 3", "r@1=70 r@4=70 r@5=70")->measured,
                     "no value in the window; the next came at 4 s");
    cr_assert_not(play(RANGE, "r@1=70")->passed);
    cr_assert_not(play(RANGE, "r@3=70 r@4=nan")->passed);
    cr_assert_not(play("'check': 'range', 'signal': 'a', 'max': 0", "a@1.005")->passed);
    cr_assert(play("'check': 'range', 'signal': 'a', 'min': 1, 'from_s': 2", "a@1=1")->passed);

    const verdict_t *verdict = play(RANGE, "r@3=70 r@4=81 r@5=59");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->measured, "59 to 81; first outside at 4 s, with 81");
}

#define TRACKS                                                                                     \
    "'check': 'tracks', 'signal': 'r',"                                                            \
    " 'truth': {'start': 0, 'changes': [{'from_s': 0, 'to_s': 10, 'to': 100}]}, "
#define ERRORS_3_AND_MINUS_4 "r@1.005=13.05 r@8=76"

Test(checks, tracks)
{
    const verdict_t *verdict =
        play(TRACKS "'max_mae': 3.51, 'max_rms': 3.54, 'max_error': 4.01", ERRORS_3_AND_MINUS_4);
    cr_assert(verdict->passed);
    assert_near(figure(verdict, "mae"), 3.5, 1e-9);
    assert_near(figure(verdict, "rms"), sqrt(12.5), 1e-9);
    assert_near(figure(verdict, "bias"), -0.5, 1e-9);
    assert_near(verdict->at_s, 8, 0);
    cr_assert_not(play(TRACKS "'max_mae': 3.49", ERRORS_3_AND_MINUS_4)->passed);
    cr_assert_not(play(TRACKS "'max_rms': 3.53", ERRORS_3_AND_MINUS_4)->passed);
    cr_assert_not(play(TRACKS "'max_error': 3.99", ERRORS_3_AND_MINUS_4)->passed);
    cr_assert_not(play(TRACKS "'max_mae': 99", "")->passed);
    cr_assert_not(play(TRACKS "'max_mae': 99", "r@1=10 r@2=nan")->passed);
}

Test(checks, tracks_weighs_a_held_value_by_time)
{
    const verdict_t *verdict =
        play("'check': 'tracks', 'signal': 'a', 'truth': 0, 'max_mae': 1", "a@1=1 a@3=0 a@5 a@6");
    assert_near(figure(verdict, "mae"), 0.2, 0.002);
}

static double coverage(const char *keys, const char *script)
{
    return figure(play(TEXT(TRACKS "'min_coverage': 0.9%s", keys), script), "coverage");
}

Test(checks, coverage)
{
    assert_near(coverage("", "r@0=0 r@1=0 r@2=0 r@3=0"), 0.52, 1e-9);
    assert_near(coverage("", "r@0=0 r@4=0 r@8=0"), 1, 0);
    assert_near(coverage(", 'fresh_s': 0.55", "r@0=0 r@0.52=0 r@1.1=0 r@9.9=0"), 0.172, 1e-9);
    assert_near(coverage(", 'fresh_s': 3, 'from_s': 5", "r@4=0 r@9=0"), 0.6, 1e-9);
    cr_assert_not(play(TRACKS "'min_coverage': 0.9", "r@0=0 r@1=0")->passed);
}

#define MATCHES "'check': 'matches', 'signal': 'a', 'truth': 'b', 'within_s': 0.05"

Test(checks, matches_removes_the_lag_and_names_the_first_errors)
{
    const verdict_t *verdict =
        play(MATCHES, "b@1 a@1.4 b@2.1 a@2.5 a@2.53 b@3 b@4.2 a@4.6 a@5 b@6 a@6.4 b@9.8");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->measured, "F1 = 0.7273: 4 paired, 1 missed (first at 3 s), "
                                        "2 extra (first at 2.53 s); lag 0.400 s");
    cr_assert_not(play(MATCHES ", 'max_lag_s': 0.3", "b@1 a@1.4 b@3 a@3.4")->passed);
    cr_assert_not(play(MATCHES ", 'min_f1': 0", "b@1")->passed);
    cr_assert_not(play(MATCHES ", 'min_f1': 0", "")->passed);
}

Test(checks, matches_keeps_pairs_that_straddle_the_window)
{
    const verdict_t *verdict =
        play(MATCHES ", 'from_s': 2, 'to_s': 5", "b@1.9 a@2.2 b@3.3 a@3.6 b@4.9 a@5.2 a@7 b@8");
    cr_assert(verdict->passed, "%s", verdict->measured);
    assert_near(figure(verdict, "paired"), 2, 0);
}

// The lag is longer than a period, and the run longer than the queue of events.
Test(checks, matches_finds_the_real_lag_of_a_long_varied_rhythm)
{
    begin(MATCHES);
    const int count = 10000;
    double times_s[4] = {0};
    for (int k = 0; k < count + 3; k++) {
        times_s[k % 4] = 0.3 * k + 0.02 * random_uniform(1, k);
        if (k >= 3 && k % 100 != 50) {
            pulse("a", times_s[(k - 3) % 4] + 0.75);
        }
        if (k < count) {
            pulse("b", times_s[k % 4]);
        }
    }
    const verdict_t *verdict = end(0.3 * count + 5);
    assert_near(figure(verdict, "lag_s"), 0.75, 1e-6);
    assert_near(figure(verdict, "missed"), count / 100.0, 0);
    assert_near(figure(verdict, "extra"), 0, 0);
}

Test(checks, matches_accounts_for_every_event_of_a_flood)
{
    begin(MATCHES);
    pulse("b", 0.1);
    for (int k = 0; k < 20000; k++) {
        pulse("a", 0.1 + k * 1e-5);
    }
    const verdict_t *verdict = end(10);
    assert_near(figure(verdict, "paired") + figure(verdict, "extra"), 20000, 0);
}

static const verdict_t *read_lines(const char *keys, const char *line)
{
    begin(TEXT("'check': 'text', 'signal': 'serial', 'from_s': 2, %s", keys));
    signal_id_t serial = signal_named(scenario, "serial");
    timeline_write_line(scenario->timeline, serial, NS_PER_S, "early", true);
    if (line) {
        timeline_write_line(scenario->timeline, serial, 3 * NS_PER_S, line, true);
    }
    return end(10);
}

Test(checks, text)
{
    cr_assert(read_lines("'regex': '^BPM \\\\d+$'", "BPM 72")->passed);
    cr_assert(read_lines("'regex': 'early', 'absent': true", "BPM 72")->passed);
    cr_assert_not(read_lines("'regex': 'early'", "BPM 72")->passed);
    cr_assert_not(read_lines("'regex': 'ERR', 'absent': true", NULL)->passed);
    cr_assert_not(read_lines("'regex': '(a+)+$', 'absent': true",
                             "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab")
                      ->passed);

    const verdict_t *verdict = read_lines("'regex': 'ERR', 'absent': true", "ERR 5");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->measured, "\"ERR 5\" at 3 s");
}

Test(checks, a_breath_rate_that_is_read_during_apnoea_is_wrong)
{
    const char *scenario =
        "{" IDLE "'duration_s': 1, 'subject': {'apnoea': %s}, 'board': {'extends': 'uno', "
        "'blocks': {'guess': {'type': 'gain', 'in': 14, 'gain': 1}}}, "
        "'expect': [{'check': 'tracks', 'signal': 'guess', 'truth': 'subject.breath_rate_bpm', "
        "'max_error': 1}]}";
    cr_assert_eq(run(TEXT(scenario, "false"))->status, STATUS_PASSED);
    assert_near(figure(run(TEXT(scenario, "true"))->verdicts, "max_error"), 14, 1e-9);
}
