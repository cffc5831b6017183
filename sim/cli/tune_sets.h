// The runs that `tune` searches on, and those that it holds out.
#pragma once

#include "sim/cli/arguments.h"
#include "sim/tune/examples.h"

// Every scenario is loaded once, so that a mistake shows before anything runs.
bool tune_read_sets(const arguments_t *arguments, examples_t *training, examples_t *held_out,
                    problem_t *problem);
