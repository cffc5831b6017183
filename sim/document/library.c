#include "sim/document/library.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/choices.h"
#include "sim/base/file.h"

const collection_t board_collection = {"board", "scenarios/boards", ".json"};
const collection_t firmware_collection = {"firmware", "firmware", ".elf"};
const collection_t map_collection = {"map", "scenarios/maps", ".json"};
const collection_t preset_collection = {"preset", "scenarios/presets", ".json"};
const collection_t scenario_collection = {"scenario", "scenarios", ".json"};
const collection_t trial_collection = {"trial", "scenarios/trials", ".json"};

const char *library_beside(arena_t *arena, const char *file, const char *way_when_installed)
{
    char path[PATH_MAX] = "";
    if (!realpath(file, path)) {
        return ".";
    }
    const char *folder = arena_copy(arena, path, (size_t)(path_name(path) - path) - 1);
    bool is_build_tree =
        access(arena_printf(arena, "%s/%s", folder, board_collection.folder), F_OK) == 0;
    return is_build_tree ? folder
                         : path_absolute(arena, path_beside(arena, path, way_when_installed));
}

// Not alphasort(), whose order depends on the locale.
static int by_name(const void *one, const void *other)
{
    return strcmp(*(const char *const *)one, *(const char *const *)other);
}

const char **library_names(arena_t *arena, const char *library, const collection_t *collection)
{
    struct dirent **entries = NULL;
    int found =
        scandir(arena_printf(arena, "%s/%s", library, collection->folder), &entries, NULL, NULL);
    const char **names = ARENA_ARRAY(arena, const char *, found > 0 ? (size_t)found + 1 : 1);
    size_t count = 0;
    for (int i = 0; i < found; i++) {
        const char *file = entries[i]->d_name;
        if (path_has_extension(file, collection->extension)) {
            names[count++] = arena_copy(arena, file, strlen(file) - strlen(collection->extension));
        }
        free(entries[i]);
    }
    free(entries);
    qsort(names, count, sizeof *names, by_name);
    return names;
}

const char *library_path(arena_t *arena, const char *library, const collection_t *collection,
                         const char *name)
{
    return arena_printf(arena, "%s/%s/%s%s", library, collection->folder, name,
                        collection->extension);
}

const char *library_resolve(arena_t *arena, const char *library, const collection_t *collection,
                            const json_t *name, problem_t *problem)
{
    if (name->kind != JSON_STRING) {
        json_mismatch(problem, name,
                      arena_printf(arena, "a built-in %s or a path", collection->noun));
        return NULL;
    }
    const char *path = path_beside(arena, name->file, name->text);
    if (strpbrk(name->text, "./")) {
        return path;
    }
    choices_t choices = {.wanted = name->text};
    for (const char **known = library_names(arena, library, collection); *known; known++) {
        if (choices_match(&choices, *known)) {
            return library_path(arena, library, collection, *known);
        }
    }
    if (name->text[0] && access(path, F_OK) == 0) {
        return path;
    }
    CHOICES_FAIL(&choices, problem, "no built-in %s is called \"%s\"", collection->noun,
                 name->text);
    problem_append(problem, "%s the path of a file", choices.count ? ", or" : " Give");
    json_blame(problem, name);
    return NULL;
}
