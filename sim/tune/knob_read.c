#include "sim/tune/knob_read.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/choices.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/setting_notes.h"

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

static const json_t *item_at(const json_t *list, const char *index)
{
    const json_t *item = list->first;
    for (size_t left = strtoul(index, NULL, 10); item && left > 0; left--) {
        item = item->next;
    }
    return item;
}

static const json_t *follow(const scenario_t *scenario, const char *path, bool *crosses_a_list)
{
    char *rest = arena_printf(scenario->arena, "%s", path);
    const json_t *value = scenario->document;
    while (value && rest) {
        const char *key = strsep(&rest, ".[]");
        if (*key) {
            *crosses_a_list |= value->kind == JSON_ARRAY;
            value = value->kind == JSON_ARRAY ? item_at(value, key) : json_member(value, key);
        }
    }
    return value;
}

double knob_present_value(const knob_t *knob, const scenario_t *scenario)
{
    const json_t *value = follow(scenario, knob->path, &(bool){false});
    value = json_member(value, "value") ? json_member(value, "value") : value;
    if (value && value->kind != JSON_NULL) {
        return value->kind == JSON_NUMBER || value->kind == JSON_BOOL ? value->number : NAN;
    }
    const field_t *note = find_note(scenario, knob->path, &(choices_t){.wanted = ""});
    return note ? note->fallback : NAN;
}

bool knob_is_in_a_list(const knob_t *knob, const scenario_t *scenario)
{
    bool crosses_a_list = false;
    follow(scenario, knob->path, &crosses_a_list);
    return crosses_a_list;
}

bool knob_fits(const knob_t *knob, double value, scenario_request_t request, problem_t *problem)
{
    arena_t arena = {0};
    request = request_with_setting(&arena, request, knob, 1, &(setting_t){{value}});
    bool fits = scenario_load(&arena, &request, problem) != NULL;
    arena_release(&arena);
    return fits;
}

typedef struct {
    double from, to, step;
} bounds_t;

static bool read_declared_bounds(const char *path, const scenario_request_t *request,
                                 bounds_t *bounds, problem_t *problem)
{
    arena_t arena = {0};
    const scenario_t *scenario = scenario_load(&arena, request, problem);
    choices_t choices = {.wanted = path};
    const field_t *note = scenario ? find_note(scenario, path, &choices) : NULL;
    if (note) {
        *bounds = (bounds_t){note->min, note->max, 0};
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

static bool is_in_reach(double number)
{
    return number == 0 || (fabs(number) >= 1 / MAX_END && fabs(number) <= MAX_END);
}

static bool read_bounds(const char *text, bounds_t *bounds, problem_t *problem)
{
    double *numbers[] = {&bounds->from, &bounds->to, &bounds->step};
    size_t count = 0;
    for (char *end = NULL; !end || *end; text = end + 1) {
        double number = strtod(text, &end);
        if (end == text || (*end && *end != ':') || count == COUNT_OF(numbers) ||
            !is_in_reach(number)) {
            count = 0;
            break;
        }
        *numbers[count++] = number;
    }
    if (count < 2) {
        return FAIL(problem, "expected FROM:TO or FROM:TO:STEP, each 0 or of a size from %g to %g",
                    1 / MAX_END, MAX_END);
    }
    double span = fabs(bounds->to - bounds->from);
    double finest = FINEST_STEP * fmax(fmax(fabs(bounds->from), fabs(bounds->to)), 1 / MAX_END);
    bounds->step = fabs(bounds->step);
    if (span < finest) {
        return FAIL(problem, "the two ends must differ");
    }
    return count == 2 || (bounds->step >= finest && bounds->step <= span * (1 + FINEST_STEP)) ||
           FAIL(problem, "the step must be from %g to %g", finest, span);
}

static bool is_whole(double number)
{
    return number == floor(number);
}

// The loader knows the type of every variable and field, so it is asked whether it takes a half.
static bool settle_steps(knob_t *knob, double given_step, scenario_request_t request,
                         problem_t *problem)
{
    problem_t refusal;
    if (!is_whole(knob->min) || !is_whole(knob->max) ||
        knob_fits(knob, knob->min + 0.5, request, &refusal)) {
        return true;
    }
    if (given_step == 0) {
        knob->step = 1;
    }
    return is_whole(knob->step) ||
           FAIL(problem, "--vary %s: takes whole numbers, but the step is %g", knob->path,
                given_step);
}

bool knob_read(arena_t *arena, const char *text, scenario_request_t request, knob_t *knob,
               problem_t *problem)
{
    char *range = arena_printf(arena, "%s", text);
    const char *path = strsep(&range, "=");
    if (strcmp(path, "seed") == 0) {
        return FAIL(problem, "--vary seed: is not a thing to search; --seeds gives several");
    }
    bounds_t bounds = {0};
    if (range && !read_bounds(range, &bounds, problem)) {
        problem_prefix(problem, "--vary %s: ", text);
        return false;
    }
    if (!range && !read_declared_bounds(path, &request, &bounds, problem)) {
        return false;
    }
    *knob = knob_between(path, bounds.from, bounds.to, bounds.step);
    return knob_fits(knob, knob->min, request, problem) &&
           knob_fits(knob, knob->max, request, problem) &&
           settle_steps(knob, bounds.step, request, problem);
}
