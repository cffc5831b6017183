// The folders in the user's cache in which sketches and plug-ins are built and kept.
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "sim/base/arena.h"

// Makes the folder for this key, and waits until no other process is building in it. Closing the
// descriptor that it returns frees the folder. -1 on failure.
int cache_lock(arena_t *arena, const char *kind, uint64_t key, const char **folder,
               problem_t *problem);

void cache_make_folders(arena_t *arena, const char *folder);
void cache_empty(const char *folder);

// NULL if it is not there.
const char *cache_read(arena_t *arena, const char *path);

// Another process sees all of the file or none.
bool cache_write(arena_t *arena, const char *path, const char *text, problem_t *problem);

// Its output goes to the file `log`. Returns the wait status, or -1 with errno set. No shell is
// involved.
int cache_run_compiler(const char *const *words, const char *log);

// The same in two steps. Given an environment, the compiler also starts in the root folder, so that
// its output does not depend on who calls it.
pid_t cache_start_compiler(const char *const *words, const char *const *environment,
                           const char *log);
int cache_wait(pid_t compiler);
