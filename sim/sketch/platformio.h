// Reads a platformio.ini.
#pragma once

#include "sim/sketch/recipe.h"

// Fills in the recipe, whose `main` is that file.
bool platformio_read(watch_t *watch, const char *chip, recipe_t *recipe, problem_t *problem);
