// A third of the budget samples the whole space. The rest goes to several descents by NLopt's
// Subplex, side by side, from the best samples. NLopt asks for one point at a time, so in each
// round a descent is replayed from its start over the known costs, and stopped at its first new
// point.
#include "sim/tune/search.h"

#include <nlopt.h>
#include <search.h>
#include <string.h>

#include "models/random.h"

#define SAMPLED_SHARE 3
#define FEWEST_DESCENTS 4
#define MOST_DESCENTS 256
#define POINTS_PER_PARAMETER_AND_DESCENT 40
#define FIRST_STEP 0.15
#define MOST_STEPS_PER_PARAMETER 200 // on a plateau a descent can circle over known points

typedef struct {
    setting_t *settings; // the known ones, and after them those that this round will evaluate
    double *costs;
    bool *was_a_start;
    void *index; // a tree of `settings`
    size_t known_count, count, sample_count;
    size_t best;

    const search_t *search;
    nlopt_opt optimiser;
} state_t;

static int compare_settings(const void *one, const void *other)
{
    return memcmp(one, other, sizeof(setting_t));
}

static void keep_setting(void *setting)
{
    (void)setting;
}

// The setting's place, at which it is added if it is new. SIZE_MAX if the budget is spent.
static size_t want(state_t *state, const setting_t *setting)
{
    setting_t *const *found = tfind(setting, &state->index, compare_settings);
    if (found) {
        return (size_t)(*found - state->settings);
    }
    if (state->count > state->search->budget) {
        return SIZE_MAX;
    }
    state->settings[state->count] = *setting;
    tsearch(&state->settings[state->count], &state->index, compare_settings);
    return state->count++;
}

static size_t want_position(state_t *state, const double *position)
{
    setting_t setting = {{0}};
    for (size_t i = 0; i < state->search->parameter_count; i++) {
        setting.values[i] = parameter_value(&state->search->parameters[i], position[i]);
    }
    return want(state, &setting);
}

static void find_position(const state_t *state, size_t place, double *position)
{
    for (size_t i = 0; i < state->search->parameter_count; i++) {
        double value = state->settings[place].values[i];
        position[i] = isnan(value) ? 0.5 : parameter_position(&state->search->parameters[i], value);
    }
}

static bool evaluate_wanted(state_t *state, problem_t *problem)
{
    const search_t *search = state->search;
    size_t first = state->known_count;
    if (first < state->count &&
        !search->evaluate(search->context, state->settings + first, state->count - first,
                          state->costs + first, problem)) {
        return false;
    }
    for (size_t i = first; i < state->count; i++) {
        state->best = state->costs[i] < state->costs[state->best] ? i : state->best;
    }
    state->known_count = state->count;
    return true;
}

static void want_everything(state_t *state, setting_t *setting, size_t first_parameter)
{
    if (first_parameter == state->search->parameter_count) {
        want(state, setting);
        return;
    }
    const parameter_t *parameter = &state->search->parameters[first_parameter];
    double *value = &setting->values[first_parameter];
    *value = parameter->min;
    want_everything(state, setting, first_parameter + 1);
    while (*value < parameter->max) {
        *value = parameter_next(parameter, *value, 1);
        want_everything(state, setting, first_parameter + 1);
    }
}

// A Latin hypercube: each parameter's scale is cut into `count` strips, and each strip is used
// once.
static void want_samples(state_t *state, arena_t *arena, size_t count)
{
    size_t parameter_count = state->search->parameter_count;
    double *positions = ARENA_ARRAY(arena, double, (count * parameter_count));
    uint64_t stream = random_stream(state->search->seed, "search");
    uint64_t draws = 0;
    for (size_t parameter = 0; parameter < parameter_count; parameter++) {
        for (size_t i = 0; i < count; i++) {
            size_t other = (size_t)(random_uniform(stream, draws++) * (double)(i + 1));
            positions[i * parameter_count + parameter] =
                positions[other * parameter_count + parameter];
            positions[other * parameter_count + parameter] =
                ((double)i + random_uniform(stream, draws++)) / (double)count;
        }
    }
    for (size_t i = 0; i < count; i++) {
        want_position(state, &positions[i * parameter_count]);
    }
}

static void want_neighbours(state_t *state, size_t place)
{
    double position[MAX_PARAMETERS];
    find_position(state, place, position);
    size_t centre = want_position(state, position);
    for (size_t i = 0; centre != SIZE_MAX && i < 2 * state->search->parameter_count; i++) {
        setting_t setting = state->settings[centre];
        double *value = &setting.values[i / 2];
        *value = parameter_next(&state->search->parameters[i / 2], *value, i % 2 ? 1 : -1);
        want(state, &setting);
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): NLopt sets the signature
static double known_cost(unsigned count, const double *position, double *gradient, void *context)
{
    (void)count, (void)gradient;
    state_t *state = context;
    size_t place = want_position(state, position);
    if (place < state->known_count) {
        return state->costs[place];
    }
    nlopt_force_stop(state->optimiser);
    return HUGE_VAL;
}

// Returns false once the descent has ended, and wants no new point.
static bool descend(state_t *state, size_t start)
{
    size_t count = state->search->parameter_count;
    double position[MAX_PARAMETERS];
    double first_steps[MAX_PARAMETERS];
    double tolerances[MAX_PARAMETERS];
    find_position(state, start, position);
    for (size_t i = 0; i < count; i++) {
        const parameter_t *parameter = &state->search->parameters[i];
        double value = parameter_value(parameter, position[i]);
        double reach = parameter_position(parameter, parameter_next(parameter, value, 1)) -
                       parameter_position(parameter, parameter_next(parameter, value, -1));
        first_steps[i] = fmax(FIRST_STEP, reach / 2);
        tolerances[i] = reach / 4;
    }
    nlopt_set_initial_step(state->optimiser, first_steps);
    nlopt_set_xtol_abs(state->optimiser, tolerances);
    double lowest;
    return nlopt_optimize(state->optimiser, position, &lowest) == NLOPT_FORCED_STOP;
}

// The best point of all, or else the best sample, from which no descent has started yet.
static size_t take_start(state_t *state)
{
    size_t start = state->was_a_start[state->best] ? SIZE_MAX : state->best;
    for (size_t i = 0; i < state->sample_count; i++) {
        if (!state->was_a_start[i] &&
            (start == SIZE_MAX || state->costs[i] < state->costs[start])) {
            start = i;
        }
    }
    if (start != SIZE_MAX) {
        state->was_a_start[start] = true;
    }
    return start;
}

static bool run_descents(state_t *state, problem_t *problem)
{
    const search_t *search = state->search;
    size_t descent_count =
        search->budget / (POINTS_PER_PARAMETER_AND_DESCENT * search->parameter_count);
    descent_count = (size_t)fmin(fmax((double)descent_count, FEWEST_DESCENTS), MOST_DESCENTS);
    size_t starts[MOST_DESCENTS];
    for (size_t i = 0; i < descent_count; i++) {
        starts[i] = take_start(state);
    }
    while (state->count <= search->budget) {
        // Rounding can stop a descent one step short, and so can the end of the budget.
        bool wants_polish = search->budget - state->count < 4 * search->parameter_count;
        if (wants_polish) {
            want_neighbours(state, state->best);
        }
        for (size_t i = 0; i < descent_count; i++) {
            while (starts[i] != SIZE_MAX && !descend(state, starts[i])) {
                want_neighbours(state, state->best);
                starts[i] = take_start(state);
            }
        }
        if (state->count == state->known_count) {
            want_neighbours(state, state->best);
        }
        if (state->count == state->known_count) {
            break;
        }
        if (!evaluate_wanted(state, problem)) {
            return false;
        }
    }
    return true;
}

static bool sample_and_descend(state_t *state, arena_t *arena, problem_t *problem)
{
    const search_t *search = state->search;
    want_samples(state, arena, (search->budget + SAMPLED_SHARE - 1) / SAMPLED_SHARE);
    state->sample_count = state->count;
    state->optimiser = nlopt_create(NLOPT_LN_SBPLX, (unsigned)search->parameter_count);
    nlopt_set_lower_bounds1(state->optimiser, 0);
    nlopt_set_upper_bounds1(state->optimiser, 1);
    nlopt_set_maxeval(state->optimiser, MOST_STEPS_PER_PARAMETER * (int)search->parameter_count);
    nlopt_set_min_objective(state->optimiser, known_cost, state);
    bool ok = evaluate_wanted(state, problem) && run_descents(state, problem);
    nlopt_destroy(state->optimiser);
    return ok;
}

size_t search_setting_count(const search_t *search)
{
    size_t product = 1;
    for (size_t i = 0; i < search->parameter_count && product <= search->budget; i++) {
        const parameter_t *parameter = &search->parameters[i];
        size_t count = 1;
        double value = parameter->min;
        while (value < parameter->max && count <= search->budget) {
            value = parameter_next(parameter, value, 1);
            count++;
        }
        product *= count;
    }
    return product;
}

bool search_run(const search_t *search, problem_t *problem)
{
    arena_t arena = {0};
    size_t room = search->budget + 1;
    state_t state = {
        .settings = ARENA_ARRAY(&arena, setting_t, room),
        .costs = ARENA_ARRAY(&arena, double, room),
        .was_a_start = ARENA_ARRAY(&arena, bool, room),
        .known_count = 1,
        .search = search,
    };
    state.costs[want(&state, &search->start)] = search->start_cost;
    bool ok;
    if (search_setting_count(search) <= search->budget) {
        want_everything(&state, &(setting_t){{0}}, 0);
        ok = evaluate_wanted(&state, problem);
    } else {
        ok = sample_and_descend(&state, &arena, problem);
    }
    tdestroy(state.index, keep_setting);
    arena_release(&arena);
    return ok;
}
