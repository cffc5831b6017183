// The command line. Options are spelt in full, as `--name VALUE` or `--name=VALUE`.
#pragma once

#include <stdio.h>

#include "sim/base/arena.h"

typedef enum {
    OPTION_OUT,
    OPTION_BYTES,
    OPTION_LISTING,
    OPTION_RAW,
    OPTION_CALIBRATION,
    OPTION_FROM,
    OPTION_TO,
    OPTION_SATURATION,
    OPTION_SALVAGE,
    OPTION_COUNT,
} option_t;

typedef struct {
    const char *name, *value, *help; // `value` is empty if it takes none
} known_option_t;

extern const known_option_t known_options[OPTION_COUNT];

#define OPTION_BIT(name) (1U << OPTION_##name)

typedef struct {
    bool wants_help;
    const char **operands;
    size_t operand_count;
    const char *values[OPTION_COUNT]; // NULL if not given; "" for one that takes no value
} options_t;

// `accepted` is a set of OPTION_BITs. `words` ends with NULL.
bool options_read(options_t *options, arena_t *arena, char **words, unsigned accepted,
                  problem_t *problem);

// Leaves `number` as it is if the option was not given.
bool options_number(const options_t *options, option_t option, double min, double max,
                    double *number, problem_t *problem);

void options_describe(FILE *stream, unsigned accepted);
