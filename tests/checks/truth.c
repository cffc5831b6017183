// What a reading is compared with, and when: windows, lags, relative limits and `except`.
#include "sim/report/marks.h"
#include "tests/checks/player.h"

SCRATCH_SUITE(truth);

#define TRACKS "'check': 'tracks', 'signal': 'r', "
#define RAMP TRACKS "'truth': {'start': 0, 'changes': [{'from_s': 0, 'to_s': 10, 'to': 100}]}, "
#define STEP                                                                                       \
    TRACKS "'truth': {'start': 60, 'changes': [{'from_s': 4, 'to': 120, 'curve': 'step'}]}, "

Test(truth, a_window_averages_the_truth_before_each_reading)
{
    // The first window is cut short by the start of the run.
    const char *means = "r@1=5 r@5.004=30.04 r@9=70";
    assert_near(figure(play(RAMP "'max_error': 0.01, 'window_s': 4", means), "max_error"), 0, 1e-4);
    assert_near(figure(play(RAMP "'max_error': 0.01", means), "max_error"), 20, 1e-6);
    cr_assert(
        play(STEP "'max_error': 0.01, 'window_s': 4", "r@4=60 r@5=75 r@7=105 r@9=120")->passed);
}

Test(truth, a_window_stays_right_long_after_its_history_has_wrapped)
{
    begin(TRACKS "'truth': {'type': 'generator', 'frequency_hz': 0.1}, 'window_s': 5,"
                 " 'max_lag_s': 1, 'max_error': 0.001");
    for (int time_s = 10; time_s < 600; time_s += 3) {
        set("r", time_s, -4 / TWO_PI * cos(TWO_PI * 0.1 * (time_s - 0.5)));
    }
    const verdict_t *verdict = end(600);
    cr_assert(verdict->passed, "%s", verdict->measured);
    assert_near(figure(verdict, "lag_s"), 0.5, 1e-9);
}

Test(truth, one_lag_is_removed_and_reported)
{
    const char *late = "r@3=15 r@6=45 r@9=75";
    const verdict_t *verdict = play(RAMP "'max_error': 0.1, 'max_lag_s': 2", late);
    cr_assert(verdict->passed);
    cr_assert_str_eq(verdict->expected, "worst error at most 0.1, lag at most 2 s");
    assert_contains(verdict->measured, "; lag 1.500 s");
    assert_near(figure(play(RAMP "'max_error': 0.1, 'max_lag_s': 1", late), "mae"), 5, 1e-6);
    cr_assert_not(play(RAMP "'max_error': 1, 'max_lag_s': 2", "r@3=25 r@6=45")->passed);
    cr_assert_not(play(RAMP "'max_error': 1, 'max_lag_s': 2", "r@3=35 r@6=65")->passed);
}

Test(truth, a_lag_that_keeps_the_limits_is_better_than_one_with_less_mean_error)
{
    const verdict_t *verdict = play(RAMP "'max_error': 6, 'max_lag_s': 2", "r@3=30 r@4=40 r@9=80");
    cr_assert(verdict->passed, "%s", verdict->measured);
    assert_near(figure(verdict, "lag_s"), 0.4, 0.006);
}

Test(truth, an_error_settles_the_verdict_only_if_no_lag_explains_it)
{
    verdict_t verdict;
    begin(STEP "'max_error': 1, 'max_lag_s': 2");
    set("r", 5, 60);
    check_judge_so_far(scenario->checks, 5 * NS_PER_S, 10 * NS_PER_S, &verdict);
    cr_assert_not(verdict.is_settled);
    set("r", 7, 60);
    check_judge_so_far(scenario->checks, 7 * NS_PER_S, 10 * NS_PER_S, &verdict);
    cr_assert(verdict.is_settled && !verdict.passed);
}

Test(truth, a_reading_may_be_off_by_whichever_limit_is_more)
{
    const char *either = RAMP "'max_error_pct': 10, 'max_error': 5";
    cr_assert(play(either, "r@1=14.9 r@9=81.1")->passed);
    cr_assert_not(play(either, "r@9=80.9")->passed);
    cr_assert_not(play(RAMP "'max_error_pct': 10", "r@1=14.9")->passed);
    cr_assert_not(play(TRACKS "'truth': 0, 'max_error_pct': 10", "r@1=0.001")->passed);
    cr_assert(play(TRACKS "'truth': 0, 'max_error_pct': 10", "r@1=0")->passed);

    const verdict_t *verdict = play(either, "r@1=15.5 r@9=82");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->expected, "worst error at most 10 % of the truth or 5");
    assert_contains(verdict->measured, "worst 5.5 at 1 s");
    assert_near(verdict->margin, -0.1, 1e-9);
    assert_near(figure(verdict, "max_error"), 8, 1e-9);
    assert_near(figure(verdict, "max_error_pct"), 55, 1e-9);
}

Test(truth, the_mean_error_can_be_relative)
{
    const char *readings = "r@1=12 r@5=45";
    assert_near(figure(play(RAMP "'max_mae_pct': 15.1", readings), "mae_pct"), 15, 1e-9);
    cr_assert(play(RAMP "'max_mae_pct': 15.1", readings)->passed);
    cr_assert_not(play(RAMP "'max_mae_pct': 14.9", readings)->passed);
    cr_assert(play(RAMP "'max_mae_pct': 14.9, 'max_mae': 3.6", readings)->passed);
}

Test(truth, a_pause_counts_as_0_in_a_window)
{
    begin_with("'apnoea': {'start': 0, 'changes': [{'from_s': 4, 'to': 1, 'curve': 'step'}]}",
               TRACKS "'truth': 'subject.breath_rate_bpm', 'window_s': 4, 'max_error': 0.01");
    set("r", 3, 14);
    set("r", 6, 7);
    set("r", 9, 0);
    cr_assert(end(10)->passed);
}

// Prints each beat's rate, or the mean of the last `count` intervals, a while after the beat.
static const verdict_t *follow_beats(const char *subject, const char *keys, int count,
                                     double delay_s)
{
    double beats_s[256];
    int beat_count = 0;
    begin_with(subject, "'check': 'count', 'signal': 'subject.beat', 'min': 1");
    timeline_t *timeline = scenario->timeline;
    for (int64_t time_ns = 0; time_ns < 30 * NS_PER_S; time_ns = timeline_next_step_ns(timeline)) {
        if (level_at(scenario, "subject.beat", s_from_ns(time_ns)) > beat_count) {
            beats_s[beat_count++] = s_from_ns(time_ns);
        }
    }
    begin_with(subject, TEXT(TRACKS "'max_error': 1, %s", keys));
    for (int i = count; i < beat_count; i++) {
        set("r", beats_s[i] + delay_s, 60 * count / (beats_s[i] - beats_s[i - count]));
    }
    return end(32);
}

#define BEAT_RATE "'truth': 'subject.beat_rate_bpm'"

Test(truth, a_perfect_reading_of_each_beat_has_no_error)
{
    const char *fast = "'heart_rate_bpm': 200";
    cr_assert_gt(figure(follow_beats(fast, "'truth': 'subject.heart_rate_bpm'", 1, 0.4), "mae"), 4);
    cr_assert_gt(figure(follow_beats(fast, BEAT_RATE, 1, 0.4), "mae"), 4);
    assert_near(figure(follow_beats(fast, BEAT_RATE ", 'max_lag_s': 1", 1, 0.4), "max_error"), 0,
                0.001);
}

// Eight intervals of bigeminy take about 6.7 s.
Test(truth, the_mean_of_a_beat_rate_is_that_of_a_counter)
{
    const verdict_t *verdict =
        follow_beats("'rhythm': 'bigeminy'", BEAT_RATE ", 'window_s': 6.5, 'from_s': 8", 8, 0.01);
    assert_near(figure(verdict, "mae"), 0, 1);
}

Test(truth, an_arrest_counts_as_0_and_is_no_interval)
{
    begin_with("'cardiac_arrest': {'start': 0, 'changes': [{'from_s': 20, 'to': 1, 'curve': "
               "'step'}, {'from_s': 40, 'to': 0, 'curve': 'step'}]}",
               TRACKS BEAT_RATE ", 'window_s': 10, 'max_error': 10");
    set("r", 19, 72);
    set("r", 25, 36);
    set("r", 35, 0);
    set("r", 48, 54);
    set("r", 55, 72);
    const verdict_t *verdict = end(60);
    cr_assert(verdict->passed, "%s", verdict->measured);
}

#define EXCEPT "'except': 'x', "

Test(truth, count_first_and_range_look_away)
{
    const verdict_t *verdict =
        play(EXCEPT "'check': 'count', 'signal': 'a', 'max': 2", "a@1 x@2=1 a@3 x@4.5=0 a@5");
    cr_assert(verdict->passed);
    cr_assert_str_eq(verdict->measured, "2 events; 2.5 s left out (25 %)");

    const char *first = EXCEPT "'check': 'first', 'signal': 'a', 'after': 'x'";
    assert_near(figure(play(first, "x@2=1 a@3 x@4=0 a@5"), "time_s"), 3, 0);

    const char *range = EXCEPT "'check': 'range', 'signal': 'r', 'max': 80, 'from_s': 3, 'to_s': 9";
    verdict = play(range, "x@2=1 r@3=99 x@4=0 r@5=70 x@8=1 r@8.5=nan");
    cr_assert(verdict->passed);
    assert_near(figure(verdict, "left_out_s"), 2, 0);
    cr_assert_not(play(range, "x@2=1 r@3=70 x@4=0 r@5=99")->passed);
}

Test(truth, text_in_a_stretch_is_not_seen)
{
    begin(EXCEPT "'check': 'text', 'signal': 'serial', 'regex': 'ERR', 'absent': true");
    signal_id_t serial = signal_named(scenario, "serial");
    timeline_write_line(scenario->timeline, serial, NS_PER_S, "fine", true);
    set("x", 2, 1);
    timeline_write_line(scenario->timeline, serial, 3 * NS_PER_S, "ERR", true);
    cr_assert(end(10)->passed);
}

Test(truth, a_total_leaves_out_what_accrued_in_a_stretch)
{
    begin(EXCEPT "'check': 'range', 'signal': 'r', 'max': 2");
    timeline_set_meaning(scenario->timeline, signal_named(scenario, "r"),
                         (meaning_t){ACCRUAL_SUM, .paused_by = NO_SIGNAL, .rate_of = NO_SIGNAL});
    set("r", 1, 1);
    set("x", 1.2, 1);
    set("x", 1.4, 0);
    set("r", 2, 50);
    set("r", 3, 50.5);
    assert_near(figure(end(4), "max"), 1.5, 1e-9);
}

Test(truth, coverage_is_of_the_time_that_is_left)
{
    const char *check = EXCEPT TRACKS "'truth': 70, 'max_error': 1, 'fresh_s': 1";
    const verdict_t *verdict = play(check, "r@0=70 r@1=70 x@2=1 r@3=0 x@8=0 r@8=70 r@9=70");
    cr_assert(verdict->passed);
    assert_near(figure(verdict, "coverage"), 1, 0);
    verdict = play(check, "r@0=70 x@2=1 r@3=70 r@5=70 r@7=70 x@8=0");
    assert_near(figure(verdict, "coverage"), 0.25, 0);
}

Test(truth, a_window_that_is_all_left_out_fails)
{
    const verdict_t *verdict =
        play(EXCEPT "'check': 'count', 'signal': 'a', 'max': 0, 'from_s': 4", "x@3=1");
    cr_assert_not(verdict->passed);
    cr_assert_str_eq(verdict->measured, "nothing: all 6 s were left out");
    cr_assert_not(play("'check': 'count', 'signal': 'a', 'max': 0, 'except': true", "")->passed);
    cr_assert(play("'check': 'count', 'signal': 'a', 'max': 0, 'except': false", "")->passed);
}

Test(truth, except_takes_a_profile_but_no_bare_events)
{
    cr_assert(play("'check': 'count', 'signal': 'a', 'max': 0, 'except': {'start': true,"
                   " 'changes': [{'from_s': 3, 'to': false, 'curve': 'step'}]}",
                   "a@2.999")
                  ->passed);
    assert_contains(refusal("{" IDLE "'board': 'uno', 'duration_s': 1, 'expect': [{'check':"
                            " 'count', 'signal': 'D2', 'max': 0, 'except': 'subject.beat'}]}"),
                    "expect[0].except: \"subject.beat\" is a series of events");
}

// The lag is 0.4 s. The beat at 3.8 s is due within the stretch, and the event at 6.2 s is of a
// pulse within it.
Test(truth, matches_allows_for_the_lag_and_its_marks_agree)
{
    begin(EXCEPT "'check': 'matches', 'signal': 'a', 'truth': 'b', 'within_s': 0.02");
    problem_t problem;
    history_t *history = history_create(test_arena(), scenario->timeline, &problem);
    history_keep(history, scenario->checks->signal);
    history_keep(history, scenario->checks->truth);
    history_keep(history, scenario->checks->except);
    const verdict_t *verdict = play_on(
        "b@1 a@1.4 b@2.2 a@2.6 b@3.8 x@4=1 a@4.5 b@5 a@5.4 b@5.5 x@6=0 a@6.2 b@7 a@7.4 b@8");
    assert_near(figure(verdict, "paired"), 3, 0);
    assert_near(figure(verdict, "missed"), 1, 0);
    assert_near(figure(verdict, "extra"), 0, 0);

    marks_t *marks = ARENA_NEW(test_arena(), marks_t);
    marks_find(marks, history, scenario->checks, verdict);
    cr_assert_eq(marks->count, 1);
    assert_near(s_from_ns(marks->items[0].time_ns), 8.4, 0.021);
}

Test(truth, matches_keeps_up_with_more_stretches_than_it_can_hold)
{
    begin(EXCEPT "'check': 'matches', 'signal': 'a', 'truth': 'b', 'max_lag_s': 0");
    for (int k = 0; k < 5000; k++) {
        set("x", k, k % 2);
        pulse("b", k + 0.2);
        pulse("a", k + (k % 2 ? 0.7 : 0.2));
    }
    const verdict_t *verdict = end(5000);
    cr_assert(verdict->passed, "%s", verdict->measured);
    assert_near(figure(verdict, "paired"), 2500, 0);
}

Test(truth, the_best_window_is_found_and_reported)
{
    const char *means = "r@4=60 r@5=75 r@7=105 r@9=120";
    const verdict_t *verdict = play(STEP "'max_error': 0.01, 'max_window_s': 8", means);
    cr_assert(verdict->passed, "%s", verdict->measured);
    assert_near(figure(verdict, "window_s"), 4, 0);
    cr_assert_not(play(STEP "'max_error': 1, 'max_window_s': 3", means)->passed);
}

Test(truth, a_share_of_the_readings_may_be_wrong)
{
    const char *one_in_four = "r@1=60 r@2=99 r@5=120 r@6=121";
    const verdict_t *verdict = play(STEP "'max_error': 2, 'max_wrong_pct': 25", one_in_four);
    cr_assert(verdict->passed, "%s", verdict->measured);
    assert_near(figure(verdict, "wrong_pct"), 25, 1e-9);
    cr_assert_not(play(STEP "'max_error': 2, 'max_wrong_pct': 24", one_in_four)->passed);
}

#define SETTLES "'check': 'settles', 'signal': 'r', 'from_s': 1, 'max_error': 5, 'max_s': 3, "

Test(truth, a_reading_has_settled_once_it_stays_right)
{
    const struct {
        const char *keys, *readings;
        double settled_s; // -1 for never
    } cases[] = {
        {"'truth': 120", "r@2=80 r@3=118 r@9=120", 2},
        {"'truth': 120", "r@2=120 r@6=80 r@7=120", 6},
        {"'truth': 120", "r@2=120 r@3=80", -1},
        {"'truth': 120", "r@0.5=120", -1},
        {"'truth': 0, 'or_silent': true", "r@0.5=70", 0},
        {"'truth': 0, 'or_silent': true", "r@2=70 r@3=70", 2},
        {"'truth': 0, 'or_silent': true", "r@5=70 r@9=70 r@9.5=0", 8},
        {"'truth': 0, 'or_silent': true", "r@3=70 r@7=70", -1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const verdict_t *verdict = play(TEXT(SETTLES "%s", cases[i].keys), cases[i].readings);
        double settled_s = fmax(figure(verdict, "settled_s"), -1);
        cr_assert(fabs(settled_s - cases[i].settled_s) < 1e-9, "case %zu: %s", i,
                  verdict->measured);
        cr_assert_eq(verdict->passed, settled_s >= 0 && settled_s <= 3, "case %zu", i);
    }
}
