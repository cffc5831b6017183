#include "sim/sweep/plan.h"

#include "sim/study/cases.h"

bool plan_add(arena_t *arena, plan_t *plan, const char *text, bool is_drawn, problem_t *problem)
{
    if (plan->factor_count == MAX_FACTORS) {
        return FAIL(problem, "a sweep can vary at most %d paths", MAX_FACTORS);
    }
    return factor_parse(arena, plan->factors, plan->factor_count++, text,
                        is_drawn ? FOR_DRAW : FOR_GRID, problem);
}

bool plan_finish(plan_t *plan, problem_t *problem)
{
    double point_count = 1;
    bool has_draws = false;
    for (size_t i = 0; i < plan->factor_count; i++) {
        const factor_t *factor = &plan->factors[i];
        has_draws |= factor_is_drawn(factor);
        point_count *= factor_is_drawn(factor) ? 1 : (double)factor->level_count;
    }
    if (plan->factor_count == 0) {
        return FAIL(problem, "nothing is varied: give --vary, as in --vary seed=1:20, or --draw");
    }
    if (has_draws != (plan->sample_count > 0)) {
        return FAIL(problem, has_draws ? "--draw needs --samples N, the number of draws"
                                       : "--samples needs --draw; to repeat with other noise, "
                                         "use --vary seed=1:N");
    }
    double case_count = point_count * fmax(1, (double)plan->sample_count);
    if (case_count > MAX_CASES) {
        return FAIL(problem, "that is %.15g cases; the limit is %d", case_count, MAX_CASES);
    }
    plan->point_count = (size_t)point_count;
    plan->case_count = (size_t)case_count;
    return true;
}

picks_t plan_picks(const plan_t *plan, size_t index)
{
    picks_t picks = {0};
    size_t point = index % plan->point_count;
    for (size_t i = plan->factor_count; i-- > 0;) {
        const factor_t *factor = &plan->factors[i];
        if (factor_is_drawn(factor)) {
            picks.of[i] = factor_draw(factor, plan->seed, index / plan->point_count);
        } else {
            picks.of[i] = factor_level(factor, point % factor->level_count);
            point /= factor->level_count;
        }
    }
    return picks;
}

scenario_request_t plan_request(arena_t *arena, const plan_t *plan, const picks_t *picks,
                                scenario_request_t common)
{
    override_t overrides[MAX_FACTORS];
    for (size_t i = 0; i < plan->factor_count; i++) {
        const factor_t *factor = &plan->factors[i];
        overrides[i] = (override_t){factor_option(factor), factor->path,
                                    .value = factor_text(arena, factor, picks->of[i])};
    }
    return request_with(arena, common, overrides, plan->factor_count);
}
