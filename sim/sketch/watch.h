// A build looks at files only through a watch, which notes what it saw: the files that it read, the
// folders that it searched, and what it looked for in vain. The result holds while all that does.
#pragma once

#include <stdint.h>

#include "sim/sketch/list.h"

typedef struct {
    arena_t *arena;
    int64_t started_ns;
    list_t paths;
    struct sighting *sightings[1024];
} watch_t;

watch_t *watch_create(arena_t *arena);

// Changes with a file, or with the names of the sources and folders in a folder. 0 if it is absent.
uint64_t watch_stamp(watch_t *watch, const char *path);

bool watch_is_file(watch_t *watch, const char *path);

// As UTF-8 if it was UTF-16, and without a byte-order mark. Other encodings stay as they are.
// `problem` may be NULL.
const char *watch_read(watch_t *watch, const char *path, problem_t *problem);

// The paths in a folder, sorted, without hidden ones.
list_t watch_list(watch_t *watch, const char *folder);

// The files under a folder, the shallowest first. It stops at a few thousand. `enters` may be NULL.
list_t watch_tree(watch_t *watch, const char *folder, bool (*enters)(watch_t *, const char *));

// The file `name` in `folder` as Windows would find it: in any case, and with either slash.
const char *watch_find_loosely(watch_t *watch, const char *folder, const char *name);

// A line for each path, with its stamp, and then an empty line.
const char *watch_record(watch_t *watch, list_t paths);

// What follows the record, if it still holds; else NULL. Its paths go to `paths`, if not NULL.
const char *watch_check(watch_t *watch, const char *record, list_t *paths);
