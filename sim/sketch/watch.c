#include "sim/sketch/watch.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <time.h>

#include "models/random.h"
#include "models/units.h"
#include "sim/base/text.h"
#include "sim/sketch/fingerprint.h"

#define MAX_SOURCE_BYTES ((size_t)64 << 20)
#define MAX_TREE_ENTRIES 20000
#define MAX_TREE_DEPTH 8

typedef struct sighting {
    const char *path;
    uint64_t stamp;
    bool is_file;
    list_t entries;
    struct sighting *next;
} sighting_t;

static int64_t nanoseconds(struct timespec time)
{
    return time.tv_sec * NS_PER_S + time.tv_nsec;
}

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return nanoseconds(now);
}

watch_t *watch_create(arena_t *arena)
{
    watch_t *watch = ARENA_NEW(arena, watch_t);
    watch->arena = arena;
    watch->started_ns = now_ns();
    return watch;
}

static void look_into_folder(arena_t *arena, sighting_t *sighting)
{
    sighting->stamp = 1;
    DIR *folder = opendir(sighting->path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (entry->d_name[0] == '.') {
            continue;
        }
        const char *path = path_in(arena, sighting->path, entry->d_name);
        list_add(arena, &sighting->entries, path);
        if (fingerprint_is_source(path) || entry->d_type == DT_DIR ||
            (entry->d_type != DT_REG && path_is_folder(path))) {
            sighting->stamp += random_stream(0, entry->d_name);
        }
    }
    if (folder) {
        closedir(folder);
    }
    list_sort(&sighting->entries);
}

static const sighting_t *look(watch_t *watch, const char *path)
{
    sighting_t **first = &watch->sightings[random_stream(0, path) % COUNT_OF(watch->sightings)];
    for (const sighting_t *known = *first; known; known = known->next) {
        if (strcmp(known->path, path) == 0) {
            return known;
        }
    }
    sighting_t *sighting = ARENA_NEW(watch->arena, sighting_t);
    *sighting = (sighting_t){.path = path, .next = *first};
    *first = sighting;
    list_add(watch->arena, &watch->paths, path);
    struct stat status;
    if (stat(path, &status) != 0) {
        return sighting;
    }
    if (S_ISDIR(status.st_mode)) {
        look_into_folder(watch->arena, sighting);
        return sighting;
    }
    // The time of the last change of status moves even when an old file is copied back. A file
    // that changed during the build may have been read before that, so its stamp will never hold.
    int64_t changed_ns = nanoseconds(status.st_ctim);
    bool is_unsure = changed_ns > watch->started_ns && changed_ns <= now_ns();
    uint64_t identity = random_stream((uint64_t)status.st_size, "") + status.st_ino;
    sighting->stamp = random_stream(identity + (uint64_t)changed_ns, is_unsure ? "unsure" : "");
    sighting->is_file = S_ISREG(status.st_mode);
    return sighting;
}

uint64_t watch_stamp(watch_t *watch, const char *path)
{
    return look(watch, path)->stamp;
}

bool watch_is_file(watch_t *watch, const char *path)
{
    return look(watch, path)->is_file;
}

list_t watch_list(watch_t *watch, const char *folder)
{
    list_t entries = look(watch, folder)->entries;
    entries.room = 0; // so that adding to it makes a copy
    return entries;
}

const char *watch_read(watch_t *watch, const char *path, problem_t *problem)
{
    problem_t ignored;
    problem = problem ? problem : &ignored;
    look(watch, path);
    file_contents_t file;
    if (!file_read(watch->arena, path, MAX_SOURCE_BYTES, &file, problem)) {
        return NULL;
    }
    if (file.size >= 4 && strlen(file.bytes) < 4) { // UTF-16 has a NUL in its first character
        return text_read(watch->arena, path, MAX_SOURCE_BYTES, problem);
    }
    for (size_t i = strlen(file.bytes); i < file.size; i++) { // as the compiler takes a NUL
        file.bytes[i] = (char)(file.bytes[i] ? file.bytes[i] : ' ');
    }
    return file.bytes + utf8_mark_length(file.bytes);
}

list_t watch_tree(watch_t *watch, const char *folder, bool (*enters)(watch_t *, const char *))
{
    list_t files = {0};
    list_t folders = {0};
    list_t real_folders = {0}; // links may lead in circles
    list_add(watch->arena, &folders, folder);
    size_t level_end = 1;
    for (size_t i = 0, depth = 0; i < folders.count; i++) {
        if (i == level_end) {
            level_end = folders.count;
            depth++;
        }
        if (depth > MAX_TREE_DEPTH || files.count + folders.count > MAX_TREE_ENTRIES) {
            break;
        }
        if (!list_add_new(watch->arena, &real_folders,
                          path_absolute(watch->arena, folders.items[i]))) {
            continue;
        }
        list_t entries = watch_list(watch, folders.items[i]);
        for (size_t j = 0; j < entries.count; j++) {
            if (!path_is_folder(entries.items[j])) {
                list_add(watch->arena, &files, entries.items[j]);
            } else if (!enters || enters(watch, entries.items[j])) {
                list_add(watch->arena, &folders, entries.items[j]);
            }
        }
    }
    return files;
}

const char *watch_find_loosely(watch_t *watch, const char *folder, const char *name)
{
    list_t steps = list_split(watch->arena, name, "/\\");
    const char *path = folder;
    for (size_t i = 0; path && i < steps.count; i++) {
        const char *exact = path_in(watch->arena, path, steps.items[i]);
        list_t entries = watch_list(watch, path);
        bool is_exact = steps.items[i][0] == '.' || list_have(entries, exact);
        path = is_exact ? exact : NULL;
        for (size_t j = 0; !is_exact && j < entries.count; j++) {
            path = strcasecmp(entries.items[j], exact) == 0 ? entries.items[j] : path;
        }
    }
    return path && watch_is_file(watch, path) ? path : NULL;
}

const char *watch_record(watch_t *watch, list_t paths)
{
    list_t lines = {0};
    for (size_t i = 0; i < paths.count; i++) {
        list_add(watch->arena, &lines,
                 arena_printf(watch->arena, "%" PRIx64 " %s\n", watch_stamp(watch, paths.items[i]),
                              paths.items[i]));
    }
    list_add(watch->arena, &lines, "\n");
    return list_join(watch->arena, lines, "");
}

const char *watch_check(watch_t *watch, const char *record, list_t *paths)
{
    while (*record != '\n') {
        char *space;
        uint64_t stamp = strtoull(record, &space, 16);
        const char *end = strchr(space, '\n');
        if (*space != ' ' || !end) {
            return NULL;
        }
        const char *path = arena_copy(watch->arena, space + 1, (size_t)(end - space - 1));
        if (watch_stamp(watch, path) != stamp) {
            return NULL;
        }
        if (paths) {
            list_add(watch->arena, paths, path);
        }
        record = end + 1;
    }
    return record + 1;
}
