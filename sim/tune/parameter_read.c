#include "sim/tune/parameter_read.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/scenario/setting_notes.h"
#include "sim/study/factor.h"

#define MAX_END 1e15
#define FINEST_STEP 1e-9 // as a share of the larger end

// What the firmware declares about the setting at this path, if anything. It offers every declared
// setting to `choices`.
static const field_t *find_note(const scenario_t *scenario, const char *path, choices_t *choices)
{
    arena_t *arena = scenario->arena;
    for (const scope_t *scope = scenario->nodes; scope; scope = scope->next) {
        for (const field_t *note = setting_notes_read(arena, scope->image); note->name; note++) {
            const char *its_path =
                arena_printf(arena, "%s%sfirmware.set.%s", *scope->prefix ? "nodes." : "",
                             scope->prefix, note->name);
            if (strcmp(its_path, path) == 0) {
                return note;
            }
            choices_add(choices, its_path);
        }
    }
    return NULL;
}

static bool fits(const parameter_t *parameter, double value, scenario_request_t request,
                 problem_t *problem)
{
    arena_t arena = {0};
    request = request_with_setting(&arena, request, parameter, 1, &(setting_t){{value}});
    bool is_loaded = scenario_load(&arena, &request, problem) != NULL;
    arena_release(&arena);
    return is_loaded;
}

// At both ends, and at every value that is listed between them.
static bool fits_throughout(const parameter_t *parameter, scenario_request_t request,
                            problem_t *problem)
{
    bool ok = fits(parameter, parameter->min, request, problem) &&
              fits(parameter, parameter->max, request, problem);
    for (size_t i = 1; ok && i + 1 < parameter->listed_count; i++) {
        ok = fits(parameter, parameter->listed[i], request, problem);
    }
    return ok;
}

static bool read_declared(const char *path, const scenario_request_t *request,
                          parameter_t *parameter, problem_t *problem)
{
    arena_t arena = {0};
    const scenario_t *scenario = scenario_load(&arena, request, problem);
    choices_t choices = {.wanted = path};
    const field_t *note = scenario ? find_note(scenario, path, &choices) : NULL;
    if (note) {
        *parameter = parameter_between(path, note->min, note->max, 0);
    } else if (scenario) {
        problem_set(problem,
                    "--vary %s: needs =FROM:TO, as it is no SETTING with bounds of its own", path);
        if (choices.count > 0) {
            choices_explain(&choices, problem);
        }
    }
    arena_release(&arena);
    return note != NULL;
}

static bool check_sizes(const double *numbers, size_t count, problem_t *problem)
{
    bool ok = numbers != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        ok = numbers[i] == 0 || (fabs(numbers[i]) >= 1 / MAX_END && fabs(numbers[i]) <= MAX_END);
    }
    return ok || FAIL(problem,
                      "expected FROM:TO, FROM:TO:STEP or A,B,..., each a number that is 0 or of a "
                      "size from %g to %g",
                      1 / MAX_END, MAX_END);
}

static bool read_list(const factor_t *factor, parameter_t *parameter, problem_t *problem)
{
    if (!check_sizes(factor->numbers, factor->level_count, problem)) {
        return false;
    }
    *parameter = parameter_among(factor->path, factor->numbers, factor->level_count);
    for (size_t i = 1; i < parameter->listed_count; i++) {
        if (parameter->listed[i] == parameter->listed[i - 1]) {
            return FAIL(problem, "%.15g is listed twice", parameter->listed[i]);
        }
    }
    return parameter->listed_count > 1 ||
           FAIL(problem, "expected FROM:TO, or two values or more; --set gives a single one");
}

static bool read_range(const factor_t *factor, parameter_t *parameter, problem_t *problem)
{
    if (!check_sizes((double[]){factor->from, factor->to, factor->step}, 3, problem)) {
        return false;
    }
    double span = fabs(factor->to - factor->from);
    double finest = FINEST_STEP * fmax(fmax(fabs(factor->from), fabs(factor->to)), 1 / MAX_END);
    double step = factor->has_step ? fabs(factor->step) : 0;
    if (span < finest) {
        return FAIL(problem, "the two ends must differ");
    }
    *parameter = parameter_between(factor->path, factor->from, factor->to, step);
    return !factor->has_step || (step >= finest && step <= span * (1 + FINEST_STEP)) ||
           FAIL(problem, "the step must be from %g to %g", finest, span);
}

static bool is_whole(double number)
{
    return number == floor(number);
}

// The loader knows the type of every variable and field, so it is asked whether it takes a half.
static bool settle_steps(parameter_t *parameter, bool has_step, scenario_request_t request,
                         problem_t *problem)
{
    if (parameter->listed || !is_whole(parameter->min) || !is_whole(parameter->max) ||
        fits(parameter, parameter->min + 0.5, request, &(problem_t){""})) {
        return true;
    }
    if (!has_step) {
        parameter->step = 1;
    }
    return is_whole(parameter->step) ||
           FAIL(problem, "--vary %s: takes whole numbers, but the step is %g", parameter->path,
                parameter->step);
}

static bool read_parameter(const factor_t *factor, scenario_request_t request,
                           parameter_t *parameter, problem_t *problem)
{
    if (strcmp(factor->path, "seed") == 0) {
        return FAIL(problem, "--vary seed: is not a thing to search; --seeds gives several");
    }
    if (factor->kind == FACTOR_PATH_ONLY) {
        if (!read_declared(factor->path, &request, parameter, problem)) {
            return false;
        }
    } else if (!(factor->kind == FACTOR_LIST ? read_list : read_range)(factor, parameter,
                                                                       problem)) {
        problem_prefix(problem, "--vary %.200s: ", factor->text);
        return false;
    }
    return fits_throughout(parameter, request, problem) &&
           settle_steps(parameter, factor->has_step, request, problem);
}

bool parameters_read(study_t *study, const char *const *texts, size_t count, const char *path,
                     problem_t *problem)
{
    if (count > MAX_PARAMETERS) {
        return FAIL(problem, "--vary is given more than %d times", MAX_PARAMETERS);
    }
    scenario_request_t request = study->request;
    request.path = path;
    factor_t factors[MAX_PARAMETERS];
    for (size_t i = 0; i < count; i++) {
        if (!factor_parse(study->arena, factors, i, texts[i], FOR_SEARCH, problem) ||
            !read_parameter(&factors[i], request, &study->parameters[study->parameter_count++],
                            problem)) {
            return false;
        }
    }
    return true;
}

// The number that the scenario gives, or else the firmware's declared default, or else NaN.
static double present_value(const scenario_t *scenario, const char *path, bool *crosses_a_list)
{
    const json_t *value = override_find(scenario->arena, scenario->document, path, crosses_a_list);
    value = json_member(value, "value") ? json_member(value, "value") : value;
    if (value && value->kind != JSON_NULL) {
        return value->kind == JSON_NUMBER || value->kind == JSON_BOOL ? value->number : NAN;
    }
    const field_t *note = find_note(scenario, path, &(choices_t){.wanted = ""});
    return note ? note->fallback : NAN;
}

static bool inspect(const study_t *study, const char *path, bool wants_file, setting_t *present,
                    problem_t *problem)
{
    arena_t arena = {0};
    scenario_request_t request = study->request;
    request.path = path;
    const scenario_t *scenario = scenario_load(&arena, &request, problem);
    bool ok = scenario != NULL;
    for (size_t i = 0; ok && i < study->parameter_count; i++) {
        const parameter_t *parameter = &study->parameters[i];
        bool crosses_a_list = false;
        present->values[i] = present_value(scenario, parameter->path, &crosses_a_list);
        if (wants_file && crosses_a_list) {
            ok = FAIL(problem,
                      "--out cannot hold %s, since a file replaces a list as a whole. Leave --out "
                      "out, and use the result with --set",
                      parameter->path);
        } else if (!fits_throughout(parameter, request, problem)) {
            problem_prefix(problem, "%s: ", path);
            ok = false;
        }
    }
    arena_release(&arena);
    return ok;
}

bool parameters_inspect(const study_t *study, const examples_t *examples, bool wants_file,
                        setting_t *common, problem_t *problem)
{
    for (size_t i = 0; i < examples->count; i += examples->seed_count) {
        setting_t present;
        if (!inspect(study, examples->runs[i].path, wants_file, &present, problem)) {
            return false;
        }
        for (size_t j = 0; j < study->parameter_count; j++) {
            common->values[j] =
                i == 0 || present.values[j] == common->values[j] ? present.values[j] : NAN;
        }
    }
    return true;
}
