// Outcomes as JUnit XML: a suite for each scenario, and a case for each check.
#pragma once

#include "sim/report/outcome.h"

void junit_write(FILE *stream, const outcome_t *outcomes, size_t count);

// Names the seed of each, for several runs of one scenario.
void junit_write_by_seed(FILE *stream, const outcome_t *outcomes, size_t count);

typedef enum {
    JUNIT_PASSED,
    JUNIT_FAILURE,
    JUNIT_ERROR,
    JUNIT_SKIPPED,
} junit_result_t;

typedef struct {
    const char *name;
    junit_result_t result;
    const char *message;
} junit_case_t;

// A whole file of one suite, for results that are no scenario's.
void junit_write_cases(FILE *stream, const char *suite, const junit_case_t *cases, size_t count);
