#include "sim/study/factor.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/random.h"
#include "models/units.h"
#include "sim/base/choices.h"
#include "sim/json/json.h"

#define MAX_EXACT 9007199254740991.0 // up to here, a double holds every whole number
#define MAX_DECIMALS 30
#define DRAWN_DIGITS 6

// Through the decimal text, so that the result prints as that text again.
static double rounded(double value, int decimals)
{
    if (decimals < 0) {
        double quantum = pow(10, -decimals);
        return round(value / quantum) * quantum + 0.0;
    }
    char text[2 * DBL_MAX_10_EXP + 32];
    snprintf(text, sizeof text, "%.*f", decimals, value);
    return strtod(text, NULL) + 0.0; // not -0
}

static int decimals_of(double value)
{
    int decimals = 0;
    while (decimals < MAX_DECIMALS && rounded(value, decimals) != value) {
        decimals++;
    }
    return decimals;
}

static int decimals_for_digits(double size)
{
    return DRAWN_DIGITS - 1 - (int)floor(log10(size));
}

// Reads A:B:C and the like. Returns how many there are, or 0 if the text is something else. Where
// it `may_be_text`, only plain decimals count; otherwise all that C reads, such as 0x1F.
static size_t read_numbers(const char *text, bool may_be_text, double *numbers, size_t max_count)
{
    for (size_t count = 0;; count++) {
        char *end;
        double number = strtod(text, &end);
        if (end == text || (may_be_text && end != text + strspn(text, "0123456789+-.eE"))) {
            return 0;
        }
        if (count < max_count) {
            numbers[count] = number;
        }
        if (*end != ':') {
            return *end ? 0 : count + 1;
        }
        text = end + 1;
    }
}

static bool check_sizes(const double *numbers, size_t count, problem_t *problem)
{
    for (size_t i = 0; i < count; i++) {
        if (fabs(numbers[i]) > MAX_EXACT) {
            return FAIL(problem, "%g is too big; the limit is %.0f", numbers[i], MAX_EXACT);
        }
    }
    return true;
}

// Up to the next comma that is outside JSON's brackets and quotes.
static size_t item_length(const char *text)
{
    if (!*text || !strchr("{[\"", *text)) {
        return strcspn(text, ",");
    }
    size_t length = 0;
    bool is_quoted = false;
    for (int depth = 0; text[length] && (is_quoted || depth > 0 || text[length] != ','); length++) {
        char character = text[length];
        if (is_quoted && character == '\\' && text[length + 1]) {
            length++;
        } else if (character == '"') {
            is_quoted = !is_quoted;
        } else if (!is_quoted) {
            depth += (strchr("{[", character) != NULL) - (strchr("}]", character) != NULL);
        }
    }
    return length;
}

// As in 60-200 or 60..200, which would otherwise be taken for a signal's name.
static bool is_misspelt_range(const char *item)
{
    const char *digits = "0123456789";
    const char *mark = item + strspn(item, digits);
    const char *end = mark + (*mark == '-' ? 1 : strncmp(mark, "..", 2) == 0 ? 2 : 0);
    return mark > item && end > mark && *end && !end[strspn(end, digits)];
}

static bool add_item(arena_t *arena, factor_t *factor, const char *item, problem_t *problem)
{
    if (!*item) {
        return FAIL(problem, "a value is missing; empty text is written \"\"");
    }
    problem_t syntax;
    const json_t *value =
        json_parse_option(arena, item, arena_printf(arena, "in %s", item), &syntax);
    if (!value && strchr("{[\"", *item)) {
        return FAIL(problem, "%s", syntax.message);
    }
    if (!value && read_numbers(item, true, NULL, 0) > 1) {
        return FAIL(problem, "the range %s cannot be part of a list", item);
    }
    if (is_misspelt_range(item)) {
        return FAIL(problem, "a range is FROM:TO:STEP; as text, %s needs JSON's quotes", item);
    }
    if (!value || value->kind != JSON_NUMBER) {
        factor->numbers = NULL;
    } else if (factor->numbers) {
        factor->numbers[factor->level_count] = value->number;
    }
    for (size_t i = 0; factor->kind == FACTOR_LIST && i < factor->level_count; i++) {
        if (strcmp(factor->items[i], item) == 0) {
            return FAIL(problem, "%s is listed twice", item);
        }
    }
    factor->items[factor->level_count++] = item;
    return true;
}

static bool read_items(arena_t *arena, factor_t *factor, const char *text, problem_t *problem)
{
    size_t most = strlen(text) / 2 + 1;
    factor->items = ARENA_ARRAY(arena, const char *, most);
    factor->numbers = ARENA_ARRAY(arena, double, most);
    do {
        text += strspn(text, " ");
        size_t length = item_length(text);
        size_t trimmed = length;
        while (trimmed > 0 && text[trimmed - 1] == ' ') {
            trimmed--;
        }
        if (!add_item(arena, factor, arena_copy(arena, text, trimmed), problem)) {
            return false;
        }
        text += length;
    } while (*text++);
    return true;
}

static bool count_levels(factor_t *factor, problem_t *problem)
{
    double steps = (factor->to - factor->from) / factor->step;
    if (factor->step == 0 || steps < 0) {
        return FAIL(problem, "steps of %g do not lead from %g to %g", factor->step, factor->from,
                    factor->to);
    }
    if (round(steps) >= MAX_CASES) {
        return FAIL(problem, "that is %.0f values; the limit is %d cases", round(steps) + 1,
                    MAX_CASES);
    }
    factor->decimals = (int)fmax(decimals_of(factor->from), decimals_of(factor->step));
    double units = fmax(fabs(factor->from), fabs(factor->to)) * pow(10, factor->decimals);
    if (factor->decimals == MAX_DECIMALS || (factor->decimals > 0 && units >= 1e15)) {
        return FAIL(problem, "its values would need more than 15 digits");
    }
    size_t last = (size_t)round(steps);
    bool overshoots = (factor_level(factor, last).number - factor->to) / factor->step > 0;
    factor->level_count = last + !overshoots;
    return true;
}

static bool read_list_or_range(arena_t *arena, factor_t *factor, const char *text, factor_use_t use,
                               problem_t *problem)
{
    double numbers[3] = {0, 0, 1};
    size_t count = read_numbers(text, use == FOR_GRID, numbers, COUNT_OF(numbers));
    if (count < 2) {
        factor->kind = FACTOR_LIST;
        return read_items(arena, factor, text, problem);
    }
    if (count > COUNT_OF(numbers)) {
        return FAIL(problem, "a range is FROM:TO:STEP");
    }
    *factor =
        (factor_t){factor->text,     factor->path,       FACTOR_RANGE,          .from = numbers[0],
                   .to = numbers[1], .step = numbers[2], .has_step = count == 3};
    return use == FOR_SEARCH ||
           (check_sizes(numbers, count, problem) && count_levels(factor, problem));
}

static const struct {
    const char *name;
    const char *form;
} distributions[] = {
    [FACTOR_CHOICE] = {"choice", "A,B,..."},
    [FACTOR_WHOLE] = {"whole", "LOW:HIGH"},
    [FACTOR_UNIFORM] = {"uniform", "LOW:HIGH"},
    [FACTOR_LOG_UNIFORM] = {"log-uniform", "LOW:HIGH"},
    [FACTOR_NORMAL] = {"normal", "MEAN:DEVIATION"},
};

static bool find_distribution(factor_t *factor, const char *name, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    for (size_t kind = FACTOR_CHOICE; kind < COUNT_OF(distributions); kind++) {
        if (choices_match(&choices, distributions[kind].name)) {
            factor->kind = (factor_kind_t)kind;
            return true;
        }
    }
    return CHOICES_FAIL(&choices, problem,
                        "expected a distribution, as in uniform:60:120, but found \"%s\"", name);
}

static bool read_distribution(arena_t *arena, factor_t *factor, const char *text,
                              problem_t *problem)
{
    const char *name = arena_copy(arena, text, strcspn(text, ":"));
    if (!find_distribution(factor, name, problem)) {
        return false;
    }
    text += strlen(name);
    if (*text && factor->kind == FACTOR_CHOICE) {
        return read_items(arena, factor, text + 1, problem);
    }
    double numbers[2];
    if (!*text || read_numbers(text + 1, true, numbers, COUNT_OF(numbers)) != COUNT_OF(numbers)) {
        return FAIL(problem, "expected %s:%s", name, distributions[factor->kind].form);
    }
    factor->from = numbers[0];
    factor->to = numbers[1];
    double spread = factor->kind == FACTOR_NORMAL ? factor->to : factor->to - factor->from;
    if (!check_sizes(numbers, COUNT_OF(numbers), problem)) {
        return false;
    }
    if (spread <= 0) {
        return FAIL(problem, factor->kind == FACTOR_NORMAL ? "DEVIATION must be above 0"
                                                           : "LOW must be below HIGH");
    }
    if (factor->kind == FACTOR_LOG_UNIFORM && factor->from <= 0) {
        return FAIL(problem, "LOW must be above 0");
    }
    if (factor->kind == FACTOR_WHOLE && (decimals_of(factor->from) || decimals_of(factor->to))) {
        return FAIL(problem, "LOW and HIGH must be whole numbers");
    }
    factor->decimals = decimals_for_digits(spread);
    return true;
}

static bool read_values(arena_t *arena, factor_t *factor, factor_use_t use, problem_t *problem)
{
    const char *equals = strchr(factor->text, '=');
    if (!equals) {
        return use == FOR_SEARCH ||
               FAIL(problem, "expected PATH=VALUES, as in subject.heart_rate_bpm=%s",
                    use == FOR_DRAW ? "uniform:60:120" : "60,90,120 or 60:180:20");
    }
    return use == FOR_DRAW ? read_distribution(arena, factor, equals + 1, problem)
                           : read_list_or_range(arena, factor, equals + 1, use, problem);
}

bool factor_parse(arena_t *arena, factor_t *factors, size_t index, const char *text,
                  factor_use_t use, problem_t *problem)
{
    factor_t *factor = &factors[index];
    *factor =
        (factor_t){text, arena_copy(arena, text, strcspn(text, "=")), .kind = FACTOR_PATH_ONLY};
    if (!read_values(arena, factor, use, problem)) {
        problem_prefix(problem, "%s %.200s: ", use == FOR_DRAW ? "--draw" : "--vary", text);
        return false;
    }
    for (const factor_t *other = factors; other < factor; other++) {
        if (strcmp(other->path, factor->path) == 0) {
            return FAIL(problem, "%s %s: the path is varied twice", factor_option(factor),
                        factor->path);
        }
    }
    return true;
}

pick_t factor_level(const factor_t *factor, size_t level)
{
    if (factor->kind == FACTOR_RANGE) {
        return (pick_t){level,
                        rounded(factor->from + (double)level * factor->step, factor->decimals)};
    }
    return (pick_t){level, factor->numbers ? factor->numbers[level] : NAN};
}

pick_t factor_draw(const factor_t *factor, uint64_t seed, size_t sample)
{
    uint64_t stream = random_stream(seed, factor->path);
    double share = random_uniform(stream, sample);
    double low = factor->from;
    double high = factor->to;
    switch (factor->kind) {
    case FACTOR_WHOLE:
        return (pick_t){.number = fmin(low + floor(share * (high - low + 1)), high)};
    case FACTOR_UNIFORM:
        return (pick_t){
            .number = clamp(rounded(low + share * (high - low), factor->decimals), low, high)};
    case FACTOR_LOG_UNIFORM: {
        double value = exp(log(low) + share * (log(high) - log(low)));
        int decimals = decimals_for_digits(fmin(value, high - low));
        return (pick_t){.number = clamp(rounded(value, decimals), low, high)};
    }
    case FACTOR_NORMAL:
        return (pick_t){.number = rounded(factor->from + factor->to * random_normal(stream, sample),
                                          factor->decimals)};
    default:
        return factor_level(factor,
                            (size_t)(share * (double)factor->level_count) % factor->level_count);
    }
}

const char *factor_text(arena_t *arena, const factor_t *factor, pick_t pick)
{
    if (factor->items) {
        return factor->items[pick.level];
    }
    return arena_printf(arena, pick.number == floor(pick.number) ? "%.0f" : "%.15g", pick.number);
}
