#include "tests/support/support.h"

SCRATCH_SUITE(pwm);

#define PERIOD_NS 108507 // 2000 cycles at 18.432 MHz
#define HIGH_V 3.3

typedef struct {
    scenario_t *scenario;
    signal_id_t pin;
    int64_t now_ns;
    int steps;
} bench_t;

static void count_step(void *context, int64_t time_ns)
{
    (void)time_ns;
    ((bench_t *)context)->steps++;
}

static bench_t *start_pin(const char *pin)
{
    bench_t *bench = ARENA_NEW(test_arena(), bench_t);
    bench->scenario = start_models("{" IDLE_1284P "'duration_s': 1, 'board': 'mouse-oximeter'}");
    bench->pin = signal_named(bench->scenario, pin);
    timeline_listen(bench->scenario->timeline, (listener_t){bench, .stepped = count_step});
    return bench;
}

static void hold(bench_t *bench, bool is_high, int64_t length_ns)
{
    timeline_set(bench->scenario->timeline, bench->pin, bench->now_ns, is_high);
    bench->now_ns += length_ns;
}

static void modulate(bench_t *bench, int64_t high_ns, int periods)
{
    for (int i = 0; i < periods; i++) {
        hold(bench, true, high_ns);
        hold(bench, false, PERIOD_NS - high_ns);
    }
}

static double level(const bench_t *bench, const char *name)
{
    return level_at(bench->scenario, name, s_from_ns(bench->now_ns));
}

Test(pwm, the_mean_and_the_ripple_match_their_closed_forms)
{
    const double lag_ns = 7500 * 0.33e3;
    const int64_t highs_ns[] = {54, 47743, 107422};
    for (size_t i = 0; i < COUNT_OF(highs_ns); i++) {
        double high_ns = (double)highs_ns[i];
        double peak_v = HIGH_V * expm1(-high_ns / lag_ns) / expm1(-PERIOD_NS / lag_ns);
        double trough_v = peak_v * exp((high_ns - PERIOD_NS) / lag_ns);
        bench_t *bench = start_pin("PB6");
        modulate(bench, highs_ns[i], 1000);
        assert_near(level(bench, "ir_offset"), HIGH_V * high_ns / PERIOD_NS, 1e-9);
        assert_near(level(bench, "ir_offset") + level(bench, "ir_offset.ripple_v"), trough_v, 1e-9);
        hold(bench, true, highs_ns[i]);
        assert_near(level(bench, "ir_offset"), HIGH_V * high_ns / PERIOD_NS, 1e-9);
        assert_near(level(bench, "ir_offset") + level(bench, "ir_offset.ripple_v"), peak_v, 1e-9);
    }
}

Test(pwm, the_filters_have_their_published_corners)
{
    const struct {
        const char *pin, *filter;
        double corner_hz;
    } filters[] = {{"PD5", "ir_level", 6.4},
                   {"PD4", "red_level", 6.4},
                   {"PB6", "ir_offset", 64.3},
                   {"PB7", "red_offset", 64.3}};
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        bench_t *bench = start_pin(filters[i].pin);
        hold(bench, false, 100000);
        hold(bench, true, ns_from_s(1 / (TWO_PI * filters[i].corner_hz)));
        assert_near(level(bench, filters[i].filter), HIGH_V * (1 - exp(-1)), 0.01);
    }
}

Test(pwm, a_pwm_that_stops_leaves_the_level_of_its_pin)
{
    bench_t *bench = start_pin("PB6");
    modulate(bench, PERIOD_NS / 2, 1000);
    hold(bench, true, NS_PER_S / 10);
    assert_near(level(bench, "ir_offset"), HIGH_V, 1e-9);
    cr_assert_eq(level(bench, "ir_offset.ripple_v"), 0);
}

Test(pwm, edges_cause_no_steps_and_their_ripple_does_not_alias)
{
    bench_t *bench = start_pin("PB6");
    const int64_t high_ns = 14800; // a little above the dark level
    double expected_v = 41 * HIGH_V * (double)high_ns / PERIOD_NS - 40 * 0.43;
    modulate(bench, high_ns, 4608);
    while (bench->now_ns < NS_PER_S) {
        modulate(bench, high_ns, 1);
        assert_near(level(bench, "ADC2") - level(bench, "ir_offset.ripple_v"), expected_v, 1e-6);
    }
    cr_assert_lt(bench->steps, 2020, "the grid has 2000, and there are some beats and breaths");
}

Test(pwm, looking_between_edges_changes_nothing)
{
    bench_t *watched = start_pin("PD5");
    bench_t *unwatched = start_pin("PD5");
    hold(watched, false, 0);
    for (int i = 0; i < 500; i++) {
        modulate(watched, 40000, 1);
        level(watched, "transimpedance");
    }
    hold(unwatched, false, 0);
    modulate(unwatched, 40000, 500);
    cr_assert_gt(level(watched, "transimpedance"), 1);
    cr_assert_eq(level(watched, "transimpedance"), level(unwatched, "transimpedance"));
}

Test(pwm, a_smoothed_pin_is_logged_only_on_request)
{
    bench_t *bench = start_pin("PD5");
    timeline_t *timeline = bench->scenario->timeline;
    cr_assert(timeline_signal(timeline, bench->pin)->hidden & FROM_LOG);
    cr_assert_not(timeline_signal(timeline, signal_named(bench->scenario, "PB0"))->hidden &
                  FROM_LOG);
}
