// Outcomes, for a person to read.
#pragma once

#include "sim/report/outcome.h"

// A word of up to five letters and a space: six columns, in colour on a terminal.
void console_print_label(FILE *stream, const char *label, bool is_good);
void console_print_status(FILE *stream, status_t status);

// The name, every check, and the result.
void console_print_run(FILE *stream, const outcome_t *outcome);

// One line, and then whatever went wrong.
void console_print_test(FILE *stream, const outcome_t *outcome);

void console_print_warnings(FILE *stream, const warnings_t *warnings);

// "vitalrig: message" on standard error.
void console_print_problem(const problem_t *problem);
