// How one scenario went. It holds no pointers, so it can be copied between processes.
#pragma once

#include "sim/scenario/scenario.h"

// The program's exit status.
typedef enum {
    STATUS_PASSED = 0,
    STATUS_FAILED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_CRASHED = 3,
} status_t;

typedef struct {
    status_t status;
    bool is_skipped; // it counts neither way
    bool has_died;   // the process that ran it did, which counts as bad input
    char path[4096];
    char name[512];
    int64_t seed;
    double simulated_s;
    problem_t problem; // the cause of bad input or a crash
    warnings_t warnings;
    drawn_t drawn;
    size_t verdict_count;
    verdict_t verdicts[MAX_CHECKS];
} outcome_t;

// The outcome must be zeroed. It counts as bad input until it has been judged.
void outcome_begin(outcome_t *outcome, const char *path);

// A skipped scenario has the reason as its problem. A file that is no scenario has none.
static inline bool outcome_is_of_partial_file(const outcome_t *outcome)
{
    return outcome->is_skipped && !outcome->problem.message[0];
}

size_t outcome_failure_count(const outcome_t *outcome);

// Bad input outranks a crash, which outranks a failed check.
status_t status_worse(status_t one, status_t other);
const char *status_name(status_t status);
