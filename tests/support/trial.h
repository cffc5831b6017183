// What the trial programs share. Unlike the tests, they do without Criterion.
#pragma once

#include "sim/runner/run.h"

#define TRIAL_OPTIONS "[-s FIRST_SEED] [-e EVERY_NTH_CASE] [-t PART_OF_A_TRIAL'S_NAME]"

typedef struct {
    uint64_t first_seed;
    size_t every;
    const char *only;
    bool has_flag;
} trial_options_t;

// Reads TRIAL_OPTIONS and one flag of the program's own. False if the command line is wrong.
bool trial_read_options(trial_options_t *options, char flag, int argc, char **argv);

// How many of a trial's cases are run.
size_t trial_job_count(const trial_options_t *options, size_t case_count);

// The seed of a case, in the trial with this place in its program's table.
uint64_t trial_seed(const trial_options_t *options, size_t trial_index, size_t case_index);

// Fills in a score, which holds no pointers, or else the problem.
typedef bool (*trial_job_t)(const void *context, size_t job, void *score, problem_t *problem);

// Runs the jobs side by side, and gives an array of their scores. If any cannot be run, it says
// why under the trial's name and gives NULL.
void *trial_run_jobs(arena_t *arena, const char *name, trial_job_t run, const void *context,
                     size_t job_count, size_t score_size);

// Even between the limits, and the same for the same seed and name.
double trial_draw(uint64_t seed, const char *what, double low, double high);

// Turns single quotes into double ones, in place.
char *trial_json(char *text);

// What a firmware takes of its chip, in one run or many.
typedef struct {
    unsigned flash_bytes, static_bytes, stack_bytes;
    double load_sum_pct, load_count, peak_load_pct;
} costs_t;

// Loads a scenario whose run will fill in the costs.
scenario_t *trial_load(arena_t *arena, const char *text, costs_t *costs, problem_t *problem);

void costs_add(costs_t *total, const costs_t *one);
double costs_load_pct(const costs_t *costs);
void costs_print(const costs_t *costs);
