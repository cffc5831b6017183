// Each sketch has a folder in the cache, which holds its latest image under the name of its
// fingerprint. Every build starts afresh, so nothing stale can find its way into an image.
#include "sim/sketch/sketch.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "models/units.h"
#include "sim/base/file.h"
#include "sim/sketch/fingerprint.h"

#define MAX_FOLDER_DEPTH 12

const char *sketch_fqbn_for_chip(const char *chip)
{
    static const char *const boards[][2] = {
        {"atmega328p", "arduino:avr:uno"},
        {"atmega328", "arduino:avr:uno"},
        {"atmega168", "arduino:avr:nano:cpu=atmega168"},
        {"atmega2560", "arduino:avr:mega:cpu=atmega2560"},
        {"atmega1280", "arduino:avr:mega:cpu=atmega1280"},
    };
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        if (strcmp(boards[i][0], chip) == 0) {
            return boards[i][1];
        }
    }
    return NULL;
}

static void add_library_folder(arena_t *arena, sketch_t *sketch, const char *folder)
{
    if (path_is_folder(folder)) {
        sketch->libraries[sketch->library_count++] = path_absolute(arena, folder);
    }
}

// Where a library is in several folders, arduino-builder takes the last.
static sketch_t with_all_paths(arena_t *arena, const sketch_t *given)
{
    sketch_t sketch = {path_absolute(arena, given->path), given->fqbn, .clock_hz = given->clock_hz};
    const char *home = getenv("HOME");
    add_library_folder(arena, &sketch, "/usr/share/arduino/libraries");
    if (home) {
        add_library_folder(arena, &sketch, arena_printf(arena, "%s/Arduino/libraries", home));
    }
    if (!builder_is_loose(arena, sketch.path)) {
        add_library_folder(arena, &sketch, path_beside(arena, sketch.path, "../libraries"));
    }
    add_library_folder(arena, &sketch, path_beside(arena, sketch.path, "libraries"));
    for (size_t i = 0; i < given->library_count; i++) {
        add_library_folder(arena, &sketch, given->libraries[i]);
    }
    return sketch;
}

static fingerprint_t fingerprint_of_request(arena_t *arena, const sketch_t *sketch)
{
    fingerprint_t fingerprint = {0};
    fingerprint_add_text(&fingerprint, sketch->path);
    fingerprint_add_text(&fingerprint,
                         arena_printf(arena, "%s %" PRIu32, sketch->fqbn, sketch->clock_hz));
    for (size_t i = 0; i < sketch->library_count; i++) {
        fingerprint_add_text(&fingerprint, sketch->libraries[i]);
    }
    return fingerprint;
}

static uint64_t hash_of_sources(arena_t *arena, const sketch_t *sketch)
{
    fingerprint_t fingerprint = {0};
    fingerprint_add_files(&fingerprint, path_beside(arena, sketch->path, "."),
                          builder_is_loose(arena, sketch->path) ? 1 : MAX_FOLDER_DEPTH);
    for (size_t i = 0; i < sketch->library_count; i++) {
        fingerprint_add_files(&fingerprint, sketch->libraries[i], MAX_FOLDER_DEPTH);
    }
    fingerprint_add_files(&fingerprint, ARDUINO_HARDWARE, MAX_FOLDER_DEPTH);
    fingerprint_add_files(&fingerprint, "/usr/bin/avr-gcc", 0);
    return fingerprint.hash;
}

// Makes the folder, and waits until no other process is building in it.
static int lock_folder(char *folder)
{
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(folder, 0700);
        *slash = '/';
    }
    mkdir(folder, 0700);
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        flock(descriptor, LOCK_EX);
    }
    return descriptor;
}

static int remove_contents(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind;
    return place->level > 0 ? remove(path) : 0;
}

static void empty_folder(const char *folder)
{
    nftw(folder, remove_contents, 16, FTW_DEPTH | FTW_PHYS);
}

static bool build_into(arena_t *arena, const sketch_t *sketch, const char *folder,
                       const char *image, problem_t *problem)
{
    const char *work = arena_printf(arena, "%s/work", folder);
    empty_folder(folder);
    if (mkdir(work, 0700) != 0) {
        return FAIL(problem, "%s: cannot build there: %s", folder, strerror(errno));
    }
    const char *built = builder_run(arena, sketch, work, problem);
    bool ok = built && (rename(built, image) == 0 ||
                        FAIL(problem, "%s: cannot keep the image: %s", built, strerror(errno)));
    // The copy of a loose sketch stays, since that is where GDB looks for its lines.
    empty_folder(arena_printf(arena, "%s/build", work));
    return ok;
}

static const char *cache_folder(arena_t *arena)
{
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (cache && cache[0] == '/') {
        return cache;
    }
    return home && home[0] == '/' ? arena_printf(arena, "%s/.cache", home) : NULL;
}

const char *sketch_build(arena_t *arena, const sketch_t *given, problem_t *problem)
{
    int descriptor = file_open(given->path, &(size_t){0}, problem);
    if (descriptor < 0) {
        return NULL;
    }
    close(descriptor);
    const char *cache = cache_folder(arena);
    if (!cache) {
        problem_set(problem, "there is nowhere to build the sketch: set HOME or XDG_CACHE_HOME");
        return NULL;
    }

    sketch_t sketch = with_all_paths(arena, given);
    char *folder = arena_printf(arena, "%s/vitalrig/sketches/%016" PRIx64, cache,
                                fingerprint_of_request(arena, &sketch).hash);
    const char *image =
        arena_printf(arena, "%s/%016" PRIx64 ".elf", folder, hash_of_sources(arena, &sketch));
    int lock = lock_folder(folder);
    if (lock < 0) {
        problem_set(problem, "%s: cannot make the cache: %s. XDG_CACHE_HOME moves it", folder,
                    strerror(errno));
        return NULL;
    }
    bool ok = access(image, R_OK) == 0 || build_into(arena, &sketch, folder, image, problem);
    close(lock);
    return ok ? image : NULL;
}

typedef struct known_build {
    uint64_t request;
    const char *image; // NULL if it failed
    problem_t problem;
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

const char *sketch_build_once(sketch_memo_t *memo, const sketch_t *given, problem_t *problem)
{
    uint64_t request = fingerprint_of_request(memo->arena, given).hash;
    known_build_t *build = memo->builds;
    while (build && build->request != request) {
        build = build->next;
    }
    if (!build) {
        build = ARENA_NEW(memo->arena, known_build_t);
        build->request = request;
        build->image = sketch_build(memo->arena, given, &build->problem);
        build->next = memo->builds;
        memo->builds = build;
    }
    if (!build->image) {
        *problem = build->problem;
    }
    return build->image;
}
