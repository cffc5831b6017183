// Each sketch has a folder in the cache, with its objects, its latest image and a record: all that
// the build looked at, the image's name, and the warnings.
#include "sim/sketch/sketch.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/sketch/builder.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/fingerprint.h"
#include "sim/sketch/installed.h"

// Raise it when the same files would now be built in another way.
#define BUILDER_VERSION 2

static sketch_t with_absolute_paths(arena_t *arena, const sketch_t *given)
{
    sketch_t sketch = *given;
    sketch.path = path_absolute(arena, given->path);
    for (size_t i = 0; i < given->library_count; i++) {
        sketch.libraries[i] = path_absolute(arena, given->libraries[i]);
    }
    return sketch;
}

static uint64_t key_of(const sketch_t *sketch)
{
    fingerprint_t key = {BUILDER_VERSION};
    fingerprint_add_text(&key, sketch->path);
    fingerprint_add_text(&key, sketch->chip);
    fingerprint_add_text(&key, sketch->fqbn ? sketch->fqbn : "");
    fingerprint_add_number(&key, sketch->clock_hz);
    for (size_t i = 0; i < sketch->library_count; i++) {
        fingerprint_add_text(&key, sketch->libraries[i]);
    }
    list_t variables = LIST(INSTALLED_VARIABLES);
    for (size_t i = 0; i < variables.count; i++) {
        const char *value = getenv(variables.items[i]);
        fingerprint_add_text(&key, value ? value : "");
    }
    return key.hash;
}

// Returns the image's name and then the warnings, or nothing.
static list_t recall_or_build(arena_t *arena, const sketch_t *sketch, const char *folder,
                              problem_t *problem)
{
    const char *path = path_in(arena, folder, "record");
    const char *record = cache_read(arena, path);
    list_t lines =
        list_split(arena, record ? watch_check(watch_create(arena), record, NULL) : NULL, "\n");
    if (lines.count > 0 && access(path_in(arena, folder, lines.items[0]), R_OK) == 0) {
        return lines;
    }
    workshop_t workshop = {watch_create(arena), path_folder(arena, path_folder(arena, folder)),
                           folder};
    list_t warnings = {0};
    const char *image = builder_run(&workshop, sketch, &warnings, problem);
    if (!image) {
        return (list_t){0};
    }
    lines = (list_t){0};
    list_add(arena, &lines, path_name(image));
    list_add_all(arena, &lines, warnings);
    record = arena_printf(arena, "%s%s", watch_record(workshop.watch, workshop.watch->paths),
                          list_join(arena, lines, "\n"));
    return cache_write(arena, path, record, problem) ? lines : (list_t){0};
}

const char *sketch_build(arena_t *arena, const sketch_t *given, warnings_t *warnings,
                         problem_t *problem)
{
    int descriptor = file_open(given->path, &(size_t){0}, problem);
    if (descriptor < 0) {
        return NULL;
    }
    close(descriptor);
    arena_t scratch = {0};
    sketch_t sketch = with_absolute_paths(&scratch, given);
    const char *folder = NULL;
    const char *image = NULL;
    int lock = cache_lock(&scratch, "sketches", key_of(&sketch), &folder, problem);
    if (lock >= 0) {
        list_t lines = recall_or_build(&scratch, &sketch, folder, problem);
        close(lock);
        image = lines.count > 0 ? path_in(arena, folder, lines.items[0]) : NULL;
        for (size_t i = 1; i < lines.count; i++) {
            warnings_add(warnings, "%s", lines.items[i]);
        }
    }
    arena_release(&scratch);
    return image;
}

typedef struct known_build {
    uint64_t key;
    const char *image; // NULL if it failed
    problem_t problem;
    warnings_t warnings;
    struct known_build *next;
} known_build_t;

struct sketch_memo {
    arena_t *arena;
    known_build_t *builds;
};

sketch_memo_t *sketch_memo_create(arena_t *arena)
{
    sketch_memo_t *memo = ARENA_NEW(arena, sketch_memo_t);
    memo->arena = arena;
    return memo;
}

const char *sketch_build_once(sketch_memo_t *memo, const sketch_t *given, warnings_t *warnings,
                              problem_t *problem)
{
    uint64_t key = key_of(given);
    known_build_t *build = memo->builds;
    while (build && build->key != key) {
        build = build->next;
    }
    if (!build) {
        build = ARENA_NEW(memo->arena, known_build_t);
        build->key = key;
        build->image = sketch_build(memo->arena, given, &build->warnings, &build->problem);
        build->next = memo->builds;
        memo->builds = build;
    }
    for (size_t i = 0; i < build->warnings.count; i++) {
        warnings_add(warnings, "%s", build->warnings.messages[i]);
    }
    if (!build->image) {
        *problem = build->problem;
    }
    return build->image;
}
