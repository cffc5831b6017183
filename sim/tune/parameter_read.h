// Makes parameters of what the user typed, with what the scenarios and their firmware know of them.
#pragma once

#include "sim/tune/examples.h"

// Each text is a value of --vary. The scenario at `path` settles bounds and steps that it leaves
// open.
bool parameters_read(study_t *study, const char *const *texts, size_t count, const char *path,
                     problem_t *problem);

// Checks that every scenario accepts the parameters, and with `wants_file` that a file can hold
// them. `common` gets the present values on which all the scenarios agree, and otherwise NaN.
bool parameters_inspect(const study_t *study, const examples_t *examples, bool wants_file,
                        setting_t *common, problem_t *problem);
