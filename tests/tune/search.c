#include "sim/tune/search.h"

#include "sim/tune/score.h"
#include "tests/support/support.h"

#define MAX_ASKED 1000

typedef struct {
    double (*cost)(const double *values);
    setting_t asked[MAX_ASKED];
    size_t count, round_count;
    setting_t best;
    double best_cost;
} landscape_t;

static bool evaluate(void *context, const setting_t *settings, size_t count, double *costs,
                     problem_t *problem)
{
    (void)problem;
    landscape_t *land = context;
    land->round_count++;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < land->count; j++) {
            cr_assert_arr_neq(&land->asked[j], &settings[i], sizeof(setting_t), "asked twice");
        }
        land->asked[land->count++] = settings[i];
        costs[i] = land->cost(settings[i].values);
        if (costs[i] < land->best_cost) {
            land->best_cost = costs[i];
            land->best = settings[i];
        }
    }
    return true;
}

static const landscape_t *explore(double (*cost)(const double *), const parameter_t *parameters,
                                  size_t count, size_t budget, uint64_t seed)
{
    landscape_t *land = ARENA_NEW(test_arena(), landscape_t);
    search_t search = {parameters,   count,           .budget = budget,
                       .seed = seed, .context = land, .evaluate = evaluate};
    for (size_t i = 0; i < count; i++) {
        search.start.values[i] = parameters[i].min;
    }
    land->cost = cost;
    land->best_cost = search.start_cost = cost(search.start.values);
    cr_assert(search_run(&search, &(problem_t){""}));
    cr_assert_leq(land->count, budget);
    for (size_t i = 0; i < land->count * count; i++) {
        double value = land->asked[i / count].values[i % count];
        cr_assert(value >= parameters[i % count].min && value <= parameters[i % count].max);
    }
    return land;
}

static double tilted_bowl(const double *values)
{
    double x = (values[0] - 11) / 15;
    double y = (values[1] - 37) / 100;
    double z = log10(values[2] / 250) / 3;
    return x * x + y * y + z * z + x * y;
}

// The wide basin holds the start, and the deeper one is a fifth as wide as the range.
static double two_basins(const double *values)
{
    return fmin(fabs(values[0] - 0.1), 4 * fabs(values[0] - 0.8) - 0.2);
}

static double plain(const double *values)
{
    (void)values;
    return 1;
}

Test(search, finds_the_bottom_of_a_bowl_in_whole_and_logarithmic_steps)
{
    parameter_t parameters[] = {parameter_between("x", 1, 16, 1), parameter_between("y", 0, 100, 1),
                                parameter_between("z", 1, 1000, 0)};
    for (uint64_t seed = 1; seed <= 10; seed++) {
        const landscape_t *land = explore(tilted_bowl, parameters, 3, 400, seed);
        assert_near(land->best.values[0], 11, 0);
        assert_near(land->best.values[1], 37, 1);
        assert_near(land->best.values[2], 250, 10);
        cr_assert_geq(land->count, 4 * land->round_count, "too few at a time to fill the cores");
    }
}

Test(search, keeps_to_listed_values_where_it_cannot_try_them_all)
{
    parameter_t parameters[] = {parameter_among("x", (double[]){16, 1, 11, 2, 7}, 5),
                                parameter_between("y", 0, 100, 1),
                                parameter_among("z", (double[]){1, 10, 250, 1000}, 4)};
    const landscape_t *land = explore(tilted_bowl, parameters, 3, 200, 1);
    cr_assert(land->best.values[0] == 11 && land->best.values[2] == 250);
    for (size_t i = 0; i < land->count; i++) {
        double z = land->asked[i].values[2];
        cr_assert(z == 1 || z == 10 || z == 250 || z == 1000, "%g", z);
    }
}

Test(search, leaves_the_basin_in_which_it_starts)
{
    parameter_t parameter = parameter_between("x", 0, 1, 0);
    for (uint64_t seed = 1; seed <= 10; seed++) {
        assert_near(explore(two_basins, &parameter, 1, 40, seed)->best.values[0], 0.8, 0);
    }
}

Test(search, tries_a_small_space_whole_and_ends_on_a_plain)
{
    parameter_t parameters[] = {parameter_between("x", 1, 4, 1), parameter_between("y", 0, 1, 0.3)};
    cr_assert_eq(explore(plain, parameters, 2, 20, 1)->count, 4 * 5 - 1);
    for (size_t budget = 1; budget < 20; budget++) {
        cr_assert_gt(explore(plain, parameters, 2, budget, 2)->count, budget / 4);
    }
}

Test(parameter, steps_reach_both_ends_and_leave_no_rounding_errors)
{
    parameter_t linear = parameter_between("x", 0.35, -0.3, 0.1);
    const double values[] = {-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.35};
    for (size_t i = 1; i < COUNT_OF(values); i++) {
        assert_near(parameter_next(&linear, values[i - 1], 1), values[i], 0);
        assert_near(parameter_next(&linear, values[i], -1), values[i - 1], 0);
    }
    parameter_t wide = parameter_between("x", 0.01, 100, 0);
    assert_near(parameter_value(&wide, 0.5), 1, 0);
    assert_near(parameter_next(&wide, 1, 1), 1.01, 0);
    assert_near(parameter_next(&wide, 1, -1), 0.999, 0);
}

Test(parameter, every_value_but_the_last_has_a_next)
{
    parameter_t parameters[] = {
        parameter_between("x", 0.12345, 0.98765, 0), parameter_between("x", 0.012345, 99.99, 0),
        parameter_between("x", -1000, 1000, 0.7),    parameter_between("x", 1e6, 1e6 + 1, 0.001),
        parameter_between("x", 0.12999, 2, 0),       parameter_between("x", 9.9999, 1000.01, 0)};
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        double value = parameters[i].min;
        while (value < parameters[i].max) {
            double next = parameter_next(&parameters[i], value, 1);
            cr_assert_gt(next, value);
            assert_near(parameter_next(&parameters[i], next, -1), value, 0);
            value = next;
        }
    }
}

SCRATCH_SUITE(score);

Test(score, follows_the_margin_of_each_kind_of_check)
{
    static const struct {
        const char *check;
        double score;
    } cases[] = {
        {"'range', 'signal': 'A0', 'min': 1, 'max': 3", 100},
        {"'range', 'signal': 'A0', 'min': 1, 'max': 5", 95},
        {"'range', 'signal': 'A0', 'max': 2", 90},
        {"'range', 'signal': 'A0', 'min': 0.1", 100},
        {"'range', 'signal': 'A0', 'max': 1", 25},
        {"'range', 'signal': 'A0', 'max': 0", 50.0 / 3},
        {"'range', 'signal': 'A0', 'max': 3, 'from_s': 9", 0},
        {"'tracks', 'signal': 'A0', 'truth': 3, 'max_mae': 4, 'max_error': 2", 95},
        {"'tracks', 'signal': 'A0', 'truth': 3, 'max_rms': 0.25", 12.5},
        {"'count', 'signal': 'tick', 'min': 4", 50 / 1.75},
        {"'first', 'signal': 'tick', 'max_s': 0.2", 95},
        {"'first', 'signal': 'tick'", 100},
        {"'first', 'signal': 'D3', 'max_s': 0.2", 0},
        {"'matches', 'signal': 'tick', 'truth': 'tick', 'min_f1': 0.8, 'max_lag_s': 0", 92.5},
        {"'text', 'signal': 'serial', 'regex': 'a'", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const outcome_t *outcome = run(TEXT(
            "{" IDLE "'board': {'extends': 'uno', 'pins': {'A0': 2}}, 'duration_s': 0.5, 'actions':"
            " [{'action': 'press', 'name': 'tick', 'at_s': 0.1, 'pin': 'D2'}], 'expect': "
            "[{'check': %s}]}",
            cases[i].check));
        double score = score_of_check(&outcome->verdicts[0]);
        cr_assert(fabs(score - cases[i].score) < 1e-6, "%s: %g", cases[i].check, score);
    }
}
