#include "sim/sweep/preflight.h"

#include "models/random.h"
#include "sim/base/interrupt.h"

// A refusal may be the fault of one number, so each variant is tried with several.
#define TRIES_PER_VARIANT 16
#define TRIES_BEFORE_GIVING_UP 64

typedef struct {
    arena_t *arena;
    const plan_t *plan;
    const scenario_request_t *common;
    preflight_t *found;
    size_t try_count;
    bool *is_accepted;     // by variant
    const char **refusals; // by variant: the first one
} search_t;

static double count_variants(const plan_t *plan)
{
    double count = 1;
    for (size_t i = 0; i < plan->factor_count; i++) {
        count *= factor_is_numeric(&plan->factors[i]) ? 1 : (double)plan->factors[i].level_count;
    }
    return count;
}

// The numbers are those of the first case, then of the last, then of any.
static picks_t picks_to_try(const plan_t *plan, size_t variant, size_t round)
{
    double share = round < 2 ? (double)round : random_uniform(0, round);
    picks_t picks = plan_picks(plan, (size_t)lround(share * (double)(plan->case_count - 1)));
    for (size_t i = plan->factor_count; i-- > 0;) {
        const factor_t *factor = &plan->factors[i];
        if (!factor_is_numeric(factor)) {
            picks.of[i] = factor_level(factor, variant % factor->level_count);
            variant /= factor->level_count;
        }
    }
    return picks;
}

static bool accept(search_t *search, const scenario_t *scenario, problem_t *problem)
{
    preflight_t *found = search->found;
    if (!found->name) {
        found->name = arena_printf(search->arena, "%s", scenario->name);
        found->warnings = scenario->warnings;
    }
    columns_add(search->arena, &found->columns, scenario);
    return inputs_add(&found->inputs, scenario, problem);
}

static bool try_variant(search_t *search, size_t variant, size_t round, problem_t *problem)
{
    arena_t scratch = {0};
    problem_t refusal;
    picks_t picks = picks_to_try(search->plan, variant, round);
    scenario_request_t request = plan_request(&scratch, search->plan, &picks, *search->common);
    const scenario_t *scenario = scenario_load(&scratch, &request, &refusal);
    search->try_count++;
    search->is_accepted[variant] = scenario != NULL;
    if (!scenario && round == 0) {
        search->refusals[variant] = arena_printf(search->arena, "%s", refusal.message);
    }
    bool ok = !scenario || accept(search, scenario, problem);
    arena_release(&scratch);
    return ok && (!interrupt_is_pending() || FAIL(problem, "interrupted"));
}

static bool is_hopeless(const search_t *search)
{
    return !search->found->name && search->try_count >= TRIES_BEFORE_GIVING_UP;
}

preflight_t *preflight_run(arena_t *arena, const plan_t *plan, const scenario_request_t *common,
                           problem_t *problem)
{
    if (count_variants(plan) > MAX_VARIANTS) {
        problem_set(problem,
                    "the values that are not numbers make %.15g combinations; the limit is %d",
                    count_variants(plan), MAX_VARIANTS);
        return NULL;
    }
    size_t count = (size_t)count_variants(plan);
    preflight_t *found = ARENA_NEW(arena, preflight_t);
    found->inputs.arena = arena;
    search_t search = {arena,
                       plan,
                       common,
                       found,
                       .is_accepted = ARENA_ARRAY(arena, bool, count),
                       .refusals = ARENA_ARRAY(arena, const char *, count)};
    for (size_t round = 0; round < TRIES_PER_VARIANT; round++) {
        for (size_t variant = 0; variant < count && !is_hopeless(&search); variant++) {
            if (!search.is_accepted[variant] && !try_variant(&search, variant, round, problem)) {
                return NULL;
            }
        }
    }
    if (!found->name) {
        problem_set(problem, "%s", search.refusals[0]);
        return NULL;
    }
    for (size_t variant = 0; variant < count; variant++) {
        fingerprint_add_number(&found->inputs.fingerprint, search.is_accepted[variant]);
        if (search.refusals[variant]) {
            warnings_add(&found->warnings, "some cases will be refused: %s",
                         search.refusals[variant]);
        }
    }
    return found;
}
