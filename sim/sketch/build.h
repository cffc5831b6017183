// One attempt to build a project with one core: what its steps share.
#pragma once

#include "sim/sketch/jobs.h"
#include "sim/sketch/libraries.h"

#define MAX_LIBRARIES 128

typedef struct {
    arena_t *arena;
    problem_t *problem;
    workshop_t workshop;
    const char *shared; // the folder for what other sketches may use too
    library_search_t search;
    const platform_t *core;
    const recipe_t *recipe;
    uint64_t salt; // of the compiler, and of the headers that flags force on every source

    // Whether it takes only the main file, and the sources whose headers are included.
    bool is_on_demand;
    list_t tabs, sources;
    const char *joined_tabs; // the path of a file in the cache, or NULL
    uint64_t tabs_salt;

    library_t libraries[MAX_LIBRARIES];
    size_t library_count;
    list_t includes;              // the folders that have been added for missing headers
    list_t *needs[MAX_LIBRARIES]; // for each source of each library, those of them that it needs
    list_t warnings;
    const char *missing; // the header that was not found, or NULL
} build_t;

// The start of the command that compiles a source of the project, of `library`, or with no
// `is_own` of the core, with these include folders besides the core's.
job_t build_job(const build_t *build, const char *source, bool is_own, list_t includes);

// Finds the libraries and sources that it needs, by the headers that the preprocessor misses.
bool build_find_dependencies(build_t *build);

// Returns the path of the ELF.
const char *build_compile(build_t *build);
