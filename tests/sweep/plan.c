#include "sim/sweep/plan.h"

#include <stdlib.h>

#include "tests/support/support.h"

SCRATCH_SUITE(plan);

static const factor_t *parse(const char *values, bool is_drawn)
{
    problem_t problem;
    factor_t *factor = ARENA_NEW(test_arena(), factor_t);
    cr_assert(factor_parse(test_arena(), factor, 0, TEXT("x=%s", values),
                           is_drawn ? FOR_DRAW : FOR_GRID, &problem),
              "%s", problem.message);
    return factor;
}

static const char *levels_of(const char *values)
{
    const factor_t *factor = parse(values, false);
    const char *all = "";
    for (size_t i = 0; i < factor->level_count; i++) {
        all = TEXT("%s%s|", all, factor_text(test_arena(), factor, factor_level(factor, i)));
    }
    return all;
}

Test(plan, ranges_are_exact_decimals_and_lists_may_hold_json)
{
    static const char *const examples[][2] = {
        {"0:0.7:0.1", "0|0.1|0.2|0.3|0.4|0.5|0.6|0.7|"},
        {"0.3:-0.3:-0.1", "0.3|0.2|0.1|0|-0.1|-0.2|-0.3|"},
        {"1:2.9:0.5", "1|1.5|2|2.5|"},
        {"1e-9:3e-9:1e-9", "1e-09|2e-09|3e-09|"},
        {"4:6", "4|5|6|"},
        {"5:5:2", "5|"},
        {"9007199254740990:9007199254740991", "9007199254740990|9007199254740991|"},
        {"a, b c ,true,a:b", "a|b c|true|a:b|"},
        {"{\"a\": [1, 2], \"b\": \"}\\\",\"},[3,4],\"x,y\"",
         "{\"a\": [1, 2], \"b\": \"}\\\",\"}|[3,4]|\"x,y\"|"},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        cr_assert_str_eq(levels_of(examples[i][0]), examples[i][1]);
    }
}

Test(plan, mistakes_in_values_are_explained)
{
    static const struct {
        bool is_drawn;
        const char *text, *reason;
    } mistakes[] = {
        {false, "x", "--vary x: expected PATH=VALUES"},
        {false, "x=", "a value is missing"},
        {false, "x=1,,2", "a value is missing"},
        {false, "x=1,2,", "a value is missing"},
        {false, "x=1,2,1", "1 is listed twice"},
        {false, "x=1,2:5", "cannot be part of a list"},
        {false, "x={\"a\": 1", "broken JSON"},
        {false, "x=1:5:0", "steps of 0 do not lead"},
        {false, "x=5:1:1", "steps of 1 do not lead from 5 to 1"},
        {false, "x=1:2:3:4", "FROM:TO:STEP"},
        {false, "x=0:1:1e-9", "the limit is 1000000 cases"},
        {false, "x=0:1e999:1", "too big"},
        {false, "x=1e14:1e14:0.01", "more than 15 digits"},
        {true, "x=unifrom:1:2", "did you mean \"uniform\"?"},
        {true, "x=uniform:1", "expected uniform:LOW:HIGH"},
        {true, "x=choice", "expected choice:A,B"},
        {true, "x=uniform:2:1", "LOW must be below HIGH"},
        {true, "x=log-uniform:0:1", "LOW must be above 0"},
        {true, "x=normal:1:0", "DEVIATION must be above 0"},
        {true, "x=whole:1:2.5", "whole numbers"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        problem_t problem;
        cr_assert(!factor_parse(test_arena(), &(factor_t){0}, 0, mistakes[i].text,
                                mistakes[i].is_drawn ? FOR_DRAW : FOR_GRID, &problem),
                  "%s", mistakes[i].text);
        assert_contains(problem.message, mistakes[i].reason);
    }
}

// The textbook's mean and deviation, within four standard errors.
Test(plan, draws_follow_their_distributions)
{
    const struct {
        const char *text;
        double mean, deviation;
    } distributions[] = {
        {"uniform:-2:10", 4, 12 / sqrt(12)},
        {"uniform:1000000:1000001", 1000000.5, 1 / sqrt(12)},
        {"log-uniform:1e-9:1e-3", -6, 6 / sqrt(12)},
        {"normal:70:5", 70, 5},
        {"whole:1:6", 3.5, sqrt(35.0 / 12)},
        {"choice:0,0,0,4", 1, sqrt(3)},
    };
    const int count = 10000;
    for (size_t i = 0; i < COUNT_OF(distributions); i++) {
        const factor_t *factor = parse(distributions[i].text, true);
        double sum = 0;
        double squares = 0;
        for (int sample = 0; sample < count; sample++) {
            pick_t pick = factor_draw(factor, 1, (size_t)sample);
            double value = strtod(factor_text(test_arena(), factor, pick), NULL);
            value = factor->kind == FACTOR_LOG_UNIFORM ? log10(value) : value;
            sum += value - distributions[i].mean;
            squares += pow(value - distributions[i].mean, 2);
        }
        double error = 4 * distributions[i].deviation / sqrt(count);
        assert_near(sum / count, 0, error);
        assert_near(sqrt(squares / count), distributions[i].deviation, error);
    }
}

static picks_t picks_of(size_t sample_count, uint64_t seed, size_t index)
{
    problem_t problem;
    plan_t plan = {.sample_count = sample_count, .seed = seed};
    cr_assert(plan_add(test_arena(), &plan, "a=1,2", false, &problem) &&
              plan_add(test_arena(), &plan, "b=1:3", false, &problem) &&
              plan_add(test_arena(), &plan, "c=uniform:0:1", true, &problem) &&
              plan_add(test_arena(), &plan, "d=uniform:0:1", true, &problem) &&
              plan_finish(&plan, &problem));
    cr_assert_eq(plan.case_count, 6 * sample_count);
    return plan_picks(&plan, index);
}

Test(plan, a_case_depends_only_on_the_seed_and_its_number)
{
    picks_t picks = picks_of(2, 1, 9);
    cr_assert(picks.of[0].number == 2 && picks.of[1].number == 1);
    double drawn = picks.of[2].number;
    cr_assert_neq(picks.of[3].number, drawn);
    cr_assert_eq(picks_of(50, 1, 9).of[2].number, drawn);
    cr_assert_eq(picks_of(2, 1, 6).of[2].number, drawn);
    cr_assert_neq(picks_of(2, 1, 5).of[2].number, drawn);
    cr_assert_neq(picks_of(2, 2, 9).of[2].number, drawn);
}
