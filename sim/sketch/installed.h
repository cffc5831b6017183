// Where the Arduino IDEs 1 and 2, arduino-cli, PlatformIO and Debian keep cores and libraries.
#pragma once

#include "sim/sketch/watch.h"

// The variables of the environment that move these folders.
#define INSTALLED_VARIABLES                                                                        \
    "HOME", "ARDUINO_DIRECTORIES_USER", "ARDUINO_DIRECTORIES_DATA", "PLATFORMIO_CORE_DIR"

#define DEBIAN_ARDUINO "/usr/share/arduino"

// The folders need not exist.
typedef struct {
    list_t sketchbooks;     // each with libraries/ and hardware/
    list_t data;            // each with packages/, libraries/ and internal/
    const char *platformio; // with lib/, packages/ and platforms/
} installed_t;

installed_t installed_find(watch_t *watch);

// The entry of a folder whose name is the highest version, or NULL.
const char *installed_newest(watch_t *watch, const char *folder);
