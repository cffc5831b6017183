// What a project's own files say about its build: which sources, for which board, with which flags
// and libraries.
#pragma once

#include "sim/sketch/watch.h"

// Of a project's flags, those that are safe to pass on.
typedef struct {
    list_t compile, link;
} flags_t;

typedef struct {
    const char *main;   // the file that names the project
    const char *folder; // of its sources
    bool is_platformio;
    bool uses_arduino; // a program with a main() may turn out to as well

    // What it asks for; NULL or 0 where it does not say.
    const char *fqbn, *chip;
    uint32_t clock_hz;
    const char *asked_in;

    flags_t flags, own_flags; // for all that is compiled, and for its own sources
    list_t removed_flags;
    list_t library_places; // libraries, and folders of them
    list_t ignored_libraries;
    list_t wanted_libraries; // as it lists them, for a message
    list_t source_rules;     // each a + or a - and a pattern
    list_t warnings;

    // Set by recipe_find_sources().
    const char *top; // of the clone or download
    list_t tabs;     // the main one first
    list_t sources;
    bool is_loose;      // nothing says that all these files belong together
    bool shares_folder; // with another program
} recipe_t;

void recipe_find_sources(watch_t *watch, recipe_t *recipe);

// Whether a folder's name says that it holds examples, tests or the results of builds.
bool recipe_is_aside(const char *folder);

// Takes the chip and the clock from the recipe's `fqbn`, or drops that with a warning.
void recipe_describe_board(watch_t *watch, recipe_t *recipe);
