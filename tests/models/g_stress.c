// The pilot against centrifuge data. `--verbose` prints the figures of docs/validation.md.
#include "tests/support/support.h"

SCRATCH_SUITE(g_stress);

#define STEP_S 0.01
#define INSTANT_G_PER_S 1e6
#define PLATEAU_S 15

// A pull from 1 G that starts at time zero and is held.
typedef struct {
    double to_g;
    double onset_g_per_s;
    const char *subject; // more keys
    int seed;
} pull_t;

static scenario_t *fly(const char *gz, const char *subject, int seed)
{
    return start_models(
        TEXT("{" IDLE "'duration_s': 1, 'seed': %d, 'environment': {'gz': %s},"
             " 'board': {'extends': 'uno', 'step_s': %g, 'default_preset': 'pilot'},"
             " 'subject': {%s}}",
             seed, gz, STEP_S, subject ? subject : ""));
}

static double onset_s(pull_t pull)
{
    return (pull.to_g - 1) / pull.onset_g_per_s;
}

static scenario_t *start_pull(pull_t pull)
{
    return fly(TEXT("{'start': 1, 'changes': [{'from_s': 0, 'to_s': %.9f, 'to': %.9f}]}",
                    onset_s(pull), pull.to_g),
               pull.subject, pull.seed);
}

// The first time in the window at which the signal has the level, or NaN.
static double time_of(scenario_t *flight, const char *name, double level, double from_s,
                      double to_s)
{
    timeline_t *timeline = flight->timeline;
    signal_id_t signal = signal_named(flight, name);
    for (int64_t now_ns = ns_from_s(from_s); now_ns < ns_from_s(to_s);
         now_ns += ns_from_s(STEP_S)) {
        timeline_advance(timeline, now_ns);
        if (timeline_level(timeline, signal, now_ns) == level) {
            return s_from_ns(now_ns);
        }
    }
    return NAN;
}

static double time_to_faint_s(pull_t pull)
{
    return time_of(start_pull(pull), "subject.faint", 1, 0, 120);
}

// The lowest plateau, reached at 1 G/s, on which the symptom comes.
static double threshold_g(const char *symptom, const char *subject, int seed)
{
    double tolerated_g = 1;
    double too_much_g = 14;
    while (too_much_g - tolerated_g > 0.02) {
        pull_t pull = {(tolerated_g + too_much_g) / 2, 1, subject, seed};
        double time_s = time_of(start_pull(pull), symptom, 1, 0, onset_s(pull) + PLATEAU_S);
        *(isnan(time_s) ? &tolerated_g : &too_much_g) = pull.to_g;
    }
    return too_much_g;
}

// The level at which the symptom comes during a rise of 0.1 G/s.
static double gradual_threshold_g(const char *symptom, const char *subject, int seed)
{
    pull_t pull = {12, 0.1, subject, seed};
    return 1 + pull.onset_g_per_s * time_of(start_pull(pull), symptom, 1, 0, onset_s(pull));
}

static const struct {
    const char *name;
    double mean_g, spread_g;
} symptoms[] = {
    {"subject.greyout", 4.1, 0.7}, {"subject.blackout", 4.7, 0.8}, {"subject.faint", 5.4, 0.9}};

Test(g_stress, symptoms_come_at_the_published_levels)
{
    for (size_t i = 0; i < COUNT_OF(symptoms); i++) {
        double rapid_g = threshold_g(symptoms[i].name, NULL, 1);
        double gradual_g = gradual_threshold_g(symptoms[i].name, NULL, 1);
        cr_log_info("%s: %.2f G rapid, %.2f G gradual", symptoms[i].name, rapid_g, gradual_g);
        assert_near(rapid_g, symptoms[i].mean_g, symptoms[i].spread_g);
        assert_near(gradual_g, symptoms[i].mean_g, symptoms[i].spread_g);
        cr_assert_gt(gradual_g, rapid_g, "the reflex needs time");
    }
}

Test(g_stress, a_rapid_onset_stops_the_pulse_and_then_the_pilot)
{
    const double onsets_g_per_s[] = {1, 2, 3, 6, 10, INSTANT_G_PER_S};
    for (size_t i = 0; i < COUNT_OF(onsets_g_per_s); i++) {
        for (int to_g = 7; to_g <= 12; to_g++) {
            scenario_t *flight = start_pull((pull_t){.to_g = to_g, onsets_g_per_s[i]});
            double pulseless_s = time_of(flight, "subject.head_perfusion", 0, 0, 20);
            double faint_s = time_of(flight, "subject.conscious", 0, pulseless_s, 20);
            cr_log_info("%g G/s to %d G: pulseless at %.2f s, faints at %.2f s", onsets_g_per_s[i],
                        to_g, pulseless_s, faint_s);
            assert_near(faint_s, 9.5, 1.5);
            assert_near(faint_s - pulseless_s, 6.5, 1.5);
            cr_assert_eq(level_at(flight, "subject.pulse", faint_s), 0);
            cr_assert_eq(level_at(flight, "subject.reserve_s", faint_s), 0);
            assert_near(level_at(flight, "subject.cerebral_oxygen_pct", faint_s), 85, 0.1);
        }
    }
}

Test(g_stress, nobody_faints_in_under_five_seconds)
{
    double soonest_s = INFINITY;
    for (int seed = 1; seed <= 200; seed++) {
        double faint_s = time_to_faint_s(
            (pull_t){20, INSTANT_G_PER_S, "'variation': true, 'g_tolerance_g': -3", seed});
        cr_assert_geq(faint_s, 5);
        soonest_s = fmin(soonest_s, faint_s);
    }
    cr_log_info("the soonest faint: %.2f s", soonest_s);
}

Test(g_stress, protection_adds_its_published_tolerance)
{
    const struct {
        const char *subject;
        double added_g;
    } cases[] = {
        {"'g_suit': true", 1},           {"'straining': 1", 3.5},
        {"'seat_angle_deg': 30", 0.5},   {"'seat_angle_deg': 30", 0.75},
        {"'g_tolerance_g': -1.5", -1.5}, {"'g_suit': 1, 'straining': 1", 4.5},
    };
    double relaxed_g = threshold_g("subject.faint", NULL, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double added_g = threshold_g("subject.faint", cases[i].subject, 1) - relaxed_g;
        cr_log_info("%s adds %.2f G", cases[i].subject, added_g);
        assert_near(added_g, cases[i].added_g, 0.5);
    }
}

// The spread may be off by three standard errors of a sample of this size.
Test(g_stress, seeds_draw_pilots_with_the_published_spread)
{
    const int pilots = 100;
    for (size_t i = 0; i < COUNT_OF(symptoms); i++) {
        double sum = 0;
        double sum_of_squares = 0;
        for (int seed = 1; seed <= pilots; seed++) {
            double level_g = gradual_threshold_g(symptoms[i].name, "'variation': true", seed);
            sum += level_g;
            sum_of_squares += level_g * level_g;
        }
        double spread_g = sqrt((sum_of_squares - sum * sum / pilots) / (pilots - 1));
        cr_log_info("%s: %.2f +/- %.2f G", symptoms[i].name, sum / pilots, spread_g);
        assert_near(sum / pilots, symptoms[i].mean_g, symptoms[i].spread_g);
        assert_near(spread_g, symptoms[i].spread_g, 3 * symptoms[i].spread_g / sqrt(2 * pilots));
    }
    cr_assert_eq(gradual_threshold_g("subject.faint", NULL, 1),
                 gradual_threshold_g("subject.faint", NULL, 2));
}

Test(g_stress, three_g_is_tolerated_for_ten_minutes)
{
    scenario_t *flight = start_pull((pull_t){.to_g = 3, INSTANT_G_PER_S});
    cr_assert(isnan(time_of(flight, "subject.greyout", 1, 0, 600)));
    cr_assert_eq(level_at(flight, "subject.faint", 600), 0);
    cr_assert_eq(level_at(flight, "subject.head_perfusion", 600), 1);
}

// As on a centrifuge, which is stopped when the subject faints.
Test(g_stress, recovery_takes_the_published_time_and_longer_after_a_slow_offset)
{
    const double offsets_g_per_s[] = {6, 3, 1, 0.5};
    double faster_s = 0;
    for (size_t i = 0; i < COUNT_OF(offsets_g_per_s); i++) {
        double faint_s = time_to_faint_s((pull_t){.to_g = 7, INSTANT_G_PER_S});
        scenario_t *flight =
            fly(TEXT("{'start': 7, 'changes': [{'from_s': %g, 'to_s': %g, 'to': 1}]}",
                     faint_s + 0.5, faint_s + 0.5 + 6 / offsets_g_per_s[i]),
                NULL, 1);
        double unconscious_s = time_of(flight, "subject.conscious", 1, faint_s + 0.1, 60) - faint_s;
        cr_log_info("off at %g G/s: unconscious for %.1f s", offsets_g_per_s[i], unconscious_s);
        assert_near(unconscious_s, 10.4, 5.1);
        cr_assert_gt(unconscious_s, faster_s);
        faster_s = unconscious_s;
    }
}

Test(g_stress, pressure_falls_with_the_column_and_the_reflex_comes_late)
{
    scenario_t *flight =
        fly("{'start': 1, 'changes': [{'from_s': 1, 'to_s': 2, 'to': 3}]}", NULL, 1);
    assert_near(level_at(flight, "subject.brain_pressure_mmhg", 1), 95, 1e-9);
    double early_mmhg = level_at(flight, "subject.brain_pressure_mmhg", 2);
    assert_near(early_mmhg, 45, 0.5);
    cr_assert_gt(level_at(flight, "subject.brain_pressure_mmhg", 20), early_mmhg + 5);
}

Test(g_stress, the_heart_rate_is_as_set_at_1_g_and_the_beats_follow_its_rise)
{
    scenario_t *flight = fly("{'start': 1, 'changes': [{'from_s': 10, 'to_s': 12, 'to': 4},"
                             " {'from_s': 60, 'to_s': 62, 'to': 1}]}",
                             "'heart_rate_bpm': 66", 1);
    cr_assert_eq(level_at(flight, "subject.heart_rate_bpm", 10), 66);
    double beats = -level_at(flight, "subject.beat", 30);
    double rate_bpm = level_at(flight, "subject.heart_rate_bpm", 45);
    beats += level_at(flight, "subject.beat", 60);
    cr_assert_gt(rate_bpm, 90);
    assert_near(beats, rate_bpm / 2, 1);
    cr_assert_eq(level_at(flight, "subject.heart_rate_bpm", 200), 66);
}

Test(g_stress, pulse_strength_works_on_top_of_the_fading_pulse)
{
    scenario_t *plain = fly("4.5", NULL, 1);
    scenario_t *halved = fly("4.5", "'pulse_strength': 0.5", 1);
    double perfusion = level_at(plain, "subject.head_perfusion", 10);
    cr_assert(perfusion > 0.1 && perfusion < 0.9);
    cr_assert_eq(level_at(halved, "subject.head_perfusion", 10), perfusion / 2);
    cr_assert_neq(level_at(plain, "subject.pulse", 10), 0);
    cr_assert_eq(level_at(halved, "subject.pulse", 10), level_at(plain, "subject.pulse", 10) / 2);
}

Test(g_stress, the_aircraft_unloads_after_its_delay_at_its_rate_and_for_good)
{
    scenario_t *flight =
        fly("{'type': 'unloading', 'in': 9, 'delay_s': 1, 'rate_g_per_s': 2,"
            " 'alarm': {'start': 0, 'changes': [{'from_s': 2, 'to': 1, 'curve': 'step'},"
            " {'from_s': 2.5, 'to': 0, 'curve': 'step'}]}}",
            NULL, 1);
    cr_assert_eq(level_at(flight, "environment.unloading", 2.99), 0);
    assert_near(level_at(flight, "environment.gz", 3), 9, 1e-9);
    assert_near(level_at(flight, "environment.gz", 4.505), 5.99, 1e-9);
    cr_assert_eq(level_at(flight, "environment.gz", 60), 1);
    cr_assert_eq(level_at(flight, "subject.faint", 60), 0);
}
