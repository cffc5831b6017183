// A trial asks one question of any firmware. It is a file: a piece of a scenario, the cases in
// which that is run, and the figures to take from them.
#pragma once

#include "models/field.h"
#include "sim/bench/device.h"

#define MAX_TRIALS 64
#define MAX_TRIAL_CASES 256
#define MAX_TRIAL_FIGURES 16

// What trials call the vital signs. Ends with NULL.
extern const char *const trial_vital_names[];

extern const field_t trial_fields[], case_group_fields[], figure_rule_fields[];

typedef enum {
    CASES_REQUIRED,
    CASES_OPTIONAL,
    CASES_CONTROL,
} case_role_t;

// One case, or one for each of some values.
typedef struct {
    const char *name, *during, *vary;
    int role;
    double time_scale;
    const json_t *values, *needs, *scenario; // each may be NULL
} case_group_t;

typedef enum {
    TAKE_MOST,
    TAKE_LEAST,
    TAKE_MEAN,
    TAKE_SUM,
    TAKE_PASSED,
    TAKE_CASES,
    TAKE_LOWEST_PASSED,
    TAKE_HIGHEST_PASSED,
} take_t;

typedef struct {
    const char *name, *of, *cases, *says, *otherwise;
    int take;
    double times;
    bool more_is_better;
    const json_t *json;
} figure_rule_t;

typedef struct {
    const char *name, *question, *not_applicable;
    double order, min_passed_pct;
    bool shows_accuracy;
    bool judges[VITAL_COUNT];
    const json_t *scenario;
    case_group_t *groups;
    size_t group_count;
    figure_rule_t *figures;
    size_t figure_count;
    bool is_built_in;
} trial_t;

typedef struct {
    const trial_t *trials[MAX_TRIALS]; // in the order of the card
    size_t count;
} trial_list_t;

// A trial that has been laid over whatever it extends. NULL on failure.
trial_t *trial_read(arena_t *arena, const json_t *document, const char *path, problem_t *problem);

// Adds the trial in a file, or those in a folder, in place of any with the same names.
bool trials_add(trial_list_t *list, arena_t *arena, const char *library, const char *path,
                problem_t *problem);

bool trials_add_built_in(trial_list_t *list, arena_t *arena, const char *library,
                         problem_t *problem);

// Keeps only those that are named in these lists, which have commas between the names.
bool trials_keep(trial_list_t *list, arena_t *arena, const char *const *names, size_t count,
                 problem_t *problem);

// VITAL_COUNT if the text, which may be NULL, names none.
vital_t trial_vital_named(const char *name);
