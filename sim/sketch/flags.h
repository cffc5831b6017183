// A project's compiler flags may run programs or write files, so only known kinds are passed on.
#pragma once

#include "sim/sketch/recipe.h"

// As a shell splits it, but nothing is expanded.
list_t flags_split(arena_t *arena, const char *text);

// Adds the flags in `text`, which `file` gives, to `flags`. The chip and the clock go to the
// recipe, and so does a warning of those that were left out.
void flags_read(arena_t *arena, const char *text, const char *file, flags_t *flags,
                recipe_t *recipe);

// From a number as C or make would have it; 0 if it is none.
uint32_t flags_clock_hz(const char *text);

// In lower case, or NULL if it is no AVR's name.
const char *flags_chip(arena_t *arena, const char *text);
