// One path that a study varies, and its values, as --vary or --draw gives them.
#pragma once

#include <stdint.h>

#include "sim/base/arena.h"

#define MAX_CASES 1000000

typedef enum {
    FOR_GRID,   // --vary of a sweep
    FOR_DRAW,   // --draw
    FOR_SEARCH, // --vary of `tune`, whose ranges have no levels, and whose values may be left out
} factor_use_t;

typedef enum {
    FACTOR_LIST,
    FACTOR_RANGE,
    FACTOR_PATH_ONLY,
    FACTOR_CHOICE, // this one and the rest are drawn
    FACTOR_WHOLE,
    FACTOR_UNIFORM,
    FACTOR_LOG_UNIFORM,
    FACTOR_NORMAL,
} factor_kind_t;

typedef struct {
    const char *text; // PATH=VALUES, as it was typed
    const char *path;
    factor_kind_t kind;
    size_t level_count; // of a list, a range or a choice; otherwise 0
    const char **items; // of a list or a choice: each is JSON, or else plain text
    double *numbers;    // the same; NULL unless every item is a number
    double from, to;    // of a range or a distribution; for a normal one, mean and deviation
    double step;
    bool has_step; // it was given
    int decimals;  // to which values are rounded; may be negative
} factor_t;

// Reads the option's value into `factors[index]`. The factors before that must have other paths.
bool factor_parse(arena_t *arena, factor_t *factors, size_t index, const char *text,
                  factor_use_t use, problem_t *problem);

static inline bool suits_a_log_scale(double low, double high)
{
    return low > 0 && high >= 100 * low;
}

static inline bool factor_is_drawn(const factor_t *factor)
{
    return factor->kind >= FACTOR_CHOICE;
}

static inline bool factor_is_numeric(const factor_t *factor)
{
    return !factor->items || factor->numbers;
}

static inline const char *factor_option(const factor_t *factor)
{
    return factor_is_drawn(factor) ? "--draw" : "--vary";
}

// What a factor is in one case.
typedef struct {
    size_t level;  // if the factor has levels
    double number; // if it is numeric
} pick_t;

pick_t factor_level(const factor_t *factor, size_t level);

// Depends on nothing but the factor and these two.
pick_t factor_draw(const factor_t *factor, uint64_t seed, size_t sample);

// As it would follow `--set PATH=`.
const char *factor_text(arena_t *arena, const factor_t *factor, pick_t pick);
