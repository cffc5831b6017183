// The command line. Options are spelt in full, as `--name VALUE` or `--name=VALUE`.
#pragma once

#include "sim/discover/discover.h"
#include "sim/runner/exports.h"

#define MAX_SEED_COUNT 1000

typedef enum {
    OPTION_SET,
    OPTION_WITH,
    OPTION_FIRMWARE,
    OPTION_BOARD,
    OPTION_LIBRARIES,
    OPTION_ONLY,
    OPTION_TRIALS,
    OPTION_BASELINE,
    OPTION_SEED,
    OPTION_LOAD,
    OPTION_NODE,
    OPTION_SAVE,
    OPTION_NO_SHORTCUTS,
    OPTION_ALLOW_PLUGINS,
    OPTION_SERIAL,
    OPTION_LOG,
    OPTION_CSV,
    OPTION_VCD,
    OPTION_SIGNALS,
    OPTION_RATE,
    OPTION_JSON,
    OPTION_JUNIT,
    OPTION_HTML,
    OPTION_SCREENSHOT,
    OPTION_AT,
    OPTION_SIZE,
    OPTION_SCALE,
    OPTION_SPEED,
    OPTION_PAUSE_ON_FAILURE,
    OPTION_PROFILE,
    OPTION_GDB,
    OPTION_VARY,
    OPTION_SEEDS,
    OPTION_DEAD_SENSOR,
    OPTION_FAIL_ON_WARNING,
    OPTION_HELD_OUT,
    OPTION_BUDGET,
    OPTION_MINIMISE,
    OPTION_MAXIMISE,
    OPTION_FIND_LIMIT,
    OPTION_OUT,
    OPTION_DRAW,
    OPTION_SAMPLES,
    OPTION_DRAW_SEED,
    OPTION_SHARD,
    OPTION_JOBS,
    OPTION_SCHEMA,
    OPTION_MARKDOWN,
    OPTION_COUNT,
} option_id_t;

typedef struct {
    const char *name;
    const char *value; // such as "FILE"; NULL if it takes none
    const char *help;
} option_t;

extern const option_t option_table[OPTION_COUNT];

#define OPTION_BIT(name) (UINT64_C(1) << OPTION_##name)
#define SCENARIO_OPTIONS                                                                           \
    (OPTION_BIT(SET) | OPTION_BIT(WITH) | OPTION_BIT(FIRMWARE) | OPTION_BIT(SEED) |                \
     OPTION_BIT(LOAD) | OPTION_BIT(NODE) | OPTION_BIT(NO_SHORTCUTS) | OPTION_BIT(ALLOW_PLUGINS))
#define DISCOVERY_OPTIONS                                                                          \
    (OPTION_BIT(SET) | OPTION_BIT(WITH) | OPTION_BIT(FIRMWARE) | OPTION_BIT(BOARD) |               \
     OPTION_BIT(LIBRARIES) | OPTION_BIT(ALLOW_PLUGINS) | OPTION_BIT(JOBS))
#define EXPORT_OPTIONS                                                                             \
    (OPTION_BIT(SERIAL) | OPTION_BIT(LOG) | OPTION_BIT(CSV) | OPTION_BIT(VCD) |                    \
     OPTION_BIT(SIGNALS) | OPTION_BIT(RATE) | OPTION_BIT(JSON) | OPTION_BIT(JUNIT) |               \
     OPTION_BIT(HTML) | OPTION_BIT(SAVE))

typedef struct {
    arena_t *arena;
    char **words; // as they were given; ends with NULL
    bool wants_help;
    const char **operands;
    size_t operand_count;
    const char *values[OPTION_COUNT]; // NULL if not given; "" for one that takes no value
    const char **varied;              // each value of --vary
    size_t varied_count;
    export_file_t *loads; // each value of --load
    size_t load_count;
    const char **drawn; // each value of --draw
    size_t drawn_count;
    const char **libraries; // each value of --libraries
    size_t library_count;
    const char **only; // each value of --only
    size_t only_count;
    scenario_request_t request; // all but the path
    export_request_t exports;
} arguments_t;

// `accepted` is a set of OPTION_BITs. `words` ends with NULL.
bool arguments_parse(arguments_t *arguments, char **words, uint64_t accepted, problem_t *problem);

// Leaves `number` as it is if the option was not given. `field` has its kind and range.
bool arguments_number(const arguments_t *arguments, option_id_t option, field_t field,
                      double *number, problem_t *problem);

// The same for a whole number.
bool arguments_whole(const arguments_t *arguments, option_id_t option, double min, double max,
                     size_t *whole, problem_t *problem);

// The value of --jobs, or else the number of cores.
bool arguments_jobs(const arguments_t *arguments, size_t *count, problem_t *problem);

// From the first operand and the DISCOVERY_OPTIONS.
bool arguments_discovery(const arguments_t *arguments, discovery_request_t *request,
                         problem_t *problem);

void options_print_help(FILE *stream, uint64_t accepted);
