// Reads a platformio.ini.
#pragma once

#include "sim/sketch/layout.h"

// Fills in the layout, whose `main` is that file.
bool platformio_read(watch_t *watch, const char *chip, layout_t *layout, problem_t *problem);
