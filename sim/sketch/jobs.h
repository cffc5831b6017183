// Runs the compiler, on all cores, unless the result of the same command still holds. Results are
// named after their contents and appear whole, so builders can share a folder without a lock.
#pragma once

#include "sim/sketch/watch.h"

// In a command, this word stands for the file that it writes.
#define JOB_OUTPUT "{output}"

typedef struct {
    list_t words;          // with -H, the compiler lists the files that it reads
    const char *source;    // may be NULL
    const char *folder;    // where the result is kept
    const char *extension; // of the output; NULL if it has none
    const char *slot;      // if given, its result replaces the last one of that name
    uint64_t salt;         // for inputs that are neither named in `words` nor listed by -H

    bool has_failed;
    const char *output;
    const char *log;
    const char *missing; // the header at which it stopped, or NULL
    list_t headers;      // those that it read, but for the cache's own
} job_t;

typedef struct {
    watch_t *watch;
    const char *cache; // files under it are not watched
    const char *own;   // a folder there that no other builder uses
} workshop_t;

// False if the compiler cannot be run or the cache written; a job that fails only says so.
bool jobs_run(const workshop_t *workshop, job_t *jobs, size_t count, problem_t *problem);
