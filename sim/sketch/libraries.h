// Chooses the library that has a header, as arduino-cli does.
#pragma once

#include "sim/sketch/platform.h"
#include "sim/sketch/recipe.h"

typedef struct {
    const char *folder;
    list_t includes;     // folders, for all that uses it
    const char *utility; // a folder for its own sources alone, or NULL
    list_t sources;
    const char *compiled; // an archive that it brings, or NULL
    bool is_archived;     // so that only the files that are used are linked
} library_t;

typedef struct {
    watch_t *watch;
    const platform_t *core;
    const recipe_t *recipe;
    list_t given; // they come before all others, and in their order
} library_search_t;

// Returns the path of the header, or NULL. With `is_loose`, its case and its slashes do not matter.
const char *libraries_choose(const library_search_t *search, const char *header, bool is_loose,
                             library_t *library);

library_t library_open(const library_search_t *search, const char *folder, const char *header_path);
