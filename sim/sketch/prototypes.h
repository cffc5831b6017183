// Turns a sketch's tabs into C++, in which a function must be declared before it is used.
#pragma once

#include "sim/sketch/watch.h"

// The tabs in one text, after Arduino.h, with the lines of each under its own name.
const char *prototypes_join_tabs(watch_t *watch, list_t tabs, problem_t *problem);

// Takes that text as the preprocessor left it, and declares each function of the tabs just before
// its first use. The IDE declares them all before the first function, which fails if one of them
// takes a type that comes later.
const char *prototypes_add(arena_t *arena, const char *preprocessed, const char *first_tab);
