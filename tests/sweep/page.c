#include "sim/sweep/dimension.h"
#include "tests/study/swept.h"

SCRATCH_SUITE(sweep_page);

static const char *page_of(const char *options)
{
    write_swept();
    succeed(TEXT(SWEEP "%s --out a.csv --html a.html", options));
    const char *page = read_text("a.html");
    cr_assert(!strstr(page, "nan") && !strstr(page, "inf") && !strstr(page, "http"));
    return page;
}

// The charts are of the share of whole cases, and of the check's share, minimum and maximum.
#define MEASURES 4

Test(sweep_page, one_path_gives_curves_and_the_seed_is_summarised)
{
    const char *page = page_of("--vary seed=1:2 --vary " LEVEL "=3,1,2");
    cr_assert_eq(count_occurrences(page, "<svg"), MEASURES);
    cr_assert_eq(count_occurrences(page, "<circle"), (size_t)MEASURES * 3);
    cr_assert(!strstr(page, ">seed</text>"));
}

Test(sweep_page, two_paths_give_a_family_and_a_map_of_means_over_a_third)
{
    const char *page =
        page_of("--vary 'name=<i>,b' --vary duration_s=0.01,0.02 --vary " LEVEL "=0.25,1,4");
    cr_assert_eq(count_occurrences(page, "<svg"), (size_t)MEASURES * 3);
    cr_assert_eq(count_occurrences(page, ">66.7</text>"), (size_t)2 * 4);
    cr_assert_eq(count_occurrences(page, ">1.75</text>"),
                 (size_t)2 * (4 + 2)); // with the key's ends
    cr_assert(strstr(page, "&#60;i&#62;</text>") && !strstr(page, "<i>"));
}

Test(sweep_page, draws_give_a_dot_for_each_case_coloured_by_the_check)
{
    const char *page = page_of("--draw " LEVEL "=log-uniform:0.1:5 --samples 20");
    size_t failed = count_occurrences(read_text("a.csv"), ",failed,");
    cr_assert(failed > 0 && failed < 20);
    cr_assert_eq(count_occurrences(page, "r=\"2\" fill=\"#ff7038"), 2 * failed);
    cr_assert_eq(count_occurrences(page, "r=\"2\" fill=\"#56b4e9"), 2 * (20 - failed));
}

Test(sweep_page, what_never_changes_is_said_in_words)
{
    const char *page = page_of("--vary seed=1");
    assert_contains(page, "max: 1 in every case.");
    cr_assert(!strstr(page, "<svg"));
}

Test(sweep_page, every_case_falls_into_a_bin_and_bins_rise_with_the_value)
{
    static const char *const factors[] = {
        "x=5,1,300,2",
        "x=1000:1:-1",
        "x=7",
        "x=choice:3,1,3",
        "x=whole:-3:9",
        "x=whole:0:1e9",
        "x=normal:-5:1e-6",
        "x=log-uniform:1e-12:1e9",
        "x=uniform:1:1.001",
    };
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        problem_t problem;
        bool is_drawn = factors[i][2] >= 'a';
        plan_t plan = {.sample_count = is_drawn ? 200 : 0};
        cr_assert(plan_add(test_arena(), &plan, factors[i], is_drawn, &problem) &&
                  plan_finish(&plan, &problem));
        const dimension_t *dimension = dimension_create(test_arena(), &plan, 0, 30);
        cr_assert(dimension->bin_count <= 30 && dimension->tick_count > 0, "%s", factors[i]);
        picks_t first = plan_picks(&plan, 0);
        for (size_t index = 0; index < plan.case_count; index++) {
            picks_t picks = plan_picks(&plan, index);
            size_t bin = dimension_bin(dimension, &picks);
            double rise = (double)bin - (double)dimension_bin(dimension, &first);
            cr_assert(bin < dimension->bin_count && dimension->bins[bin].label);
            cr_assert(rise * (picks.of[0].number - first.of[0].number) >= 0, "%s", factors[i]);
            assert_near(dimension_place(dimension, &picks), dimension->bins[bin].place, 0.08);
        }
    }
}
