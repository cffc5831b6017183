#include "sim/document/built_in.h"

#include <errno.h>
#include <fts.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/base/choices.h"
#include "sim/base/file.h"
#include "sim/document/library.h"

#define EXTENSION ".json"
#define MAX_NAMES 4096

static char *top_folder(arena_t *arena, const char *library)
{
    return arena_printf(arena, "%s/%s", library, scenario_collection.folder);
}

// A broken link or a locked folder is the user's own, and gets its own error.
static bool is_missing(const char *path)
{
    return lstat(path, &(struct stat){0}) != 0 && (errno == ENOENT || errno == ENOTDIR);
}

static bool may_be_a_name(const char *name)
{
    return name[0] && !strchr("./", name[0]) && !strstr(name, "/.");
}

static bool is_a_collection(const char *folder)
{
    return strcmp(folder, path_name(board_collection.folder)) == 0 ||
           strcmp(folder, path_name(map_collection.folder)) == 0 ||
           strcmp(folder, path_name(preset_collection.folder)) == 0 ||
           strcmp(folder, path_name(trial_collection.folder)) == 0;
}

// NULL if there is nothing of that name.
static const char *find(arena_t *arena, const char *library, const char *name)
{
    const char *path = arena_printf(arena, "%s/%s", top_folder(arena, library), name);
    const char *folder = arena_copy(arena, name, strcspn(name, "/"));
    return may_be_a_name(name) && !is_a_collection(folder) && !is_missing(path) ? path : NULL;
}

static int by_name(const FTSENT **one, const FTSENT **other)
{
    return strcmp((*one)->fts_name, (*other)->fts_name);
}

const char **built_in_names(arena_t *arena, const char *library)
{
    char *roots[] = {top_folder(arena, library), NULL};
    const char **names = ARENA_ARRAY(arena, const char *, MAX_NAMES + 1);
    size_t count = 0;
    FTS *walk = fts_open(roots, FTS_LOGICAL, by_name);
    for (FTSENT *entry; walk && count < MAX_NAMES && (entry = fts_read(walk));) {
        if (entry->fts_level == 1 && is_a_collection(entry->fts_name)) {
            fts_set(walk, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F && !strchr("_.", entry->fts_name[0]) &&
                   path_has_extension(entry->fts_name, EXTENSION)) {
            const char *name = entry->fts_path + strlen(roots[0]) + 1;
            names[count++] = arena_copy(arena, name, strlen(name) - strlen(EXTENSION));
        }
    }
    if (walk) {
        fts_close(walk);
    }
    return names;
}

const char *built_in_or_file(arena_t *arena, const char *library, const char *naming_file,
                             const char *name)
{
    const char *path = path_beside(arena, naming_file, name);
    const char *file =
        path_has_extension(name, EXTENSION) ? name : arena_printf(arena, "%s" EXTENSION, name);
    const char *built_in = is_missing(path) ? find(arena, library, file) : NULL;
    if (!built_in) {
        return path;
    }
    // Someone who has copied a built-in folder means the copy.
    const char *copy = path_beside(arena, naming_file, file);
    return is_missing(copy) ? built_in : copy;
}

const char *built_in_folder(arena_t *arena, const char *library, const char *name)
{
    const char *path = is_missing(name) ? find(arena, library, name) : NULL;
    return path && path_is_folder(path) ? path : NULL;
}

static const char *below(const char *folder, const char *path)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

const char *built_in_name_of(arena_t *arena, const char *library, const char *path)
{
    const char *folder = top_folder(arena, library);
    const char *name = below(folder, path);
    return name ? name : below(path_absolute(arena, folder), path_absolute(arena, path));
}

void built_in_suggest(arena_t *arena, const char *library, const char *name, problem_t *problem)
{
    if (strchr(name, '.') || !may_be_a_name(name) || !is_missing(name)) {
        return;
    }
    choices_t choices = {.wanted = name};
    const char *namesake = NULL;
    for (const char **known = built_in_names(arena, library); *known; known++) {
        choices_add_unlisted(&choices, *known);
        namesake = !namesake && strcmp(path_name(*known), name) == 0 ? *known : namesake;
    }
    const char *guess = choices.near_count > 0 ? choices.near[0].name : namesake;
    if (guess) {
        problem_append(problem, "; did you mean \"%s\"?", guess);
    }
    problem_append(problem, "%s `vitalrig list scenarios` shows the built-in ones",
                   guess ? "" : ".");
}
