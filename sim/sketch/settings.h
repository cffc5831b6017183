// Starts a recipe from a project's platformio.ini, sketch.yaml or Makefile.
#pragma once

#include "sim/sketch/recipe.h"

// `main` is the absolute path of a source or a platformio.ini. Of several boards that the project
// offers, it takes one with this chip, which may be NULL.
bool settings_read(watch_t *watch, const char *main, const char *chip, recipe_t *recipe,
                   problem_t *problem);
