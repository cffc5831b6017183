#include "sim/scenario/draw.h"

#include <stdlib.h>
#include <string.h>

#include "models/random.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"

#define SEEDS_PER_ROUND 20

typedef struct {
    const char *with;
} draw_t;

const field_t draw_fields[] = {
    {NESTED_FIELD("draw"), .required = true,
     .help = "a list of numbers; the seed picks a place on the straight lines between them"},
    {NESTED_FIELD("at_pct"),
     .help = "the percentile of each, rising from 0 to 100; by default they are evenly spaced"},
    {FIELD(draw_t, with, TEXT), .help = "draws that give the same name here pick the same place"},
    {0},
};

// From 0 to 100. Seeds 1 to 20, 21 to 40 and so on each have one in every twentieth of that, in a
// random order, so that a few seeds already cover the range.
static double place_pct(uint64_t seed, const char *name)
{
    uint64_t stream = random_stream((seed - 1) / SEEDS_PER_ROUND, name);
    uint64_t own = (seed - 1) % SEEDS_PER_ROUND;
    double rank = random_uniform(stream, SEEDS_PER_ROUND + own);
    for (uint64_t other = 0; other < SEEDS_PER_ROUND; other++) {
        rank += random_uniform(stream, other) < random_uniform(stream, own);
    }
    return 100 * rank / SEEDS_PER_ROUND;
}

static bool check_values(const field_t *field, const json_t *values, problem_t *problem)
{
    if (values->kind != JSON_ARRAY || json_count(values) < 2) {
        return JSON_FAIL(problem, values, "needs a list of two or more numbers in [ ]");
    }
    for (json_t *value = values->first; value; value = value->next) {
        if (!field_take_as_number(field, value, problem) ||
            !field_check_number(field, value, problem)) {
            return false;
        }
    }
    return true;
}

static bool check_percentiles(const json_t *percentiles, size_t count, problem_t *problem)
{
    if (!fields_expect_kind(percentiles, JSON_ARRAY, problem)) {
        return false;
    }
    if (percentiles && json_count(percentiles) != count) {
        return JSON_FAIL(problem, percentiles, "lists %zu percentiles for the %zu numbers to draw",
                         json_count(percentiles), count);
    }
    double before = -1;
    JSON_FOR_EACH (at, percentiles) {
        if (!field_check_number(&(field_t){.unit = "%", .max = 100}, at, problem)) {
            return false;
        }
        if (at->number <= before || (before < 0 && at->number > 0) ||
            (!at->next && at->number < 100)) {
            return JSON_FAIL(problem, at, "the percentiles must rise from 0 to 100");
        }
        before = at->number;
    }
    return true;
}

static double value_at(const json_t *values, const json_t *percentiles, double place_pct)
{
    double spacing_pct = 100 / (double)(json_count(values) - 1);
    const json_t *value = values->first;
    const json_t *at = percentiles ? percentiles->first : NULL;
    for (double from_pct = 0;; value = value->next) {
        at = at ? at->next : NULL;
        double to_pct = at ? at->number : from_pct + spacing_pct;
        if (place_pct <= to_pct || !value->next->next) {
            double share = (place_pct - from_pct) / (to_pct - from_pct);
            return value->number + share * (value->next->number - value->number);
        }
        from_pct = to_pct;
    }
}

// So that a report gives the very number, which can be set by hand.
static double rounded(const field_t *field, double value)
{
    if (field->choices || field->is_on_off) {
        return round(value);
    }
    char text[32];
    snprintf(text, sizeof text, "%.3g", value);
    value = strtod(text, NULL);
    return field_has_range(field) ? clamp(value, field->min, field->max) : value;
}

static void add_in_order(drawn_t *drawn, const char *key, double value)
{
    size_t place = drawn->count++;
    for (; place > 0 && strcmp(drawn->items[place - 1].key, key) > 0; place--) {
        drawn->items[place] = drawn->items[place - 1];
    }
    snprintf(drawn->items[place].key, sizeof drawn->items->key, "%s", key);
    drawn->items[place].value = value;
}

double draw_read(loader_t *loader, const field_t *field, const json_t *object, const char *name)
{
    problem_t *problem = loader->problem;
    const json_t *values = json_member(object, "draw");
    const json_t *percentiles = json_member(object, "at_pct");
    draw_t draw = {0};
    if (!fields_read(loader, object, draw_fields, &draw, "") ||
        !check_values(field, values, problem) ||
        !check_percentiles(percentiles, json_count(values), problem)) {
        return NAN;
    }
    drawn_t *drawn = &loader->drawn;
    if (drawn->count == MAX_DRAWS) {
        problem_set(problem, "the scenario draws more than %d numbers", MAX_DRAWS);
        json_blame(problem, object);
        return NAN;
    }
    double place = place_pct(loader->seed, names_scoped(loader, draw.with ? draw.with : name));
    double value = rounded(field, value_at(values, percentiles, place));
    add_in_order(drawn, names_scoped(loader, name), value);
    return value;
}
