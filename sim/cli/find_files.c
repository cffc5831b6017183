#include "sim/cli/find_files.h"

#include <fts.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/document/built_in.h"

static int by_name(const FTSENT **one, const FTSENT **other)
{
    return strcmp((*one)->fts_name, (*other)->fts_name);
}

static bool visit(arena_t *arena, FTS *walk, FTSENT *entry, found_files_t *found,
                  problem_t *problem)
{
    bool was_named = entry->fts_level == FTS_ROOTLEVEL;
    int kind = entry->fts_info;
    if (!was_named && entry->fts_name[0] == '.') {
        fts_set(walk, entry, FTS_SKIP);
        return true;
    }
    if (kind == FTS_DNR || kind == FTS_ERR || (kind == FTS_NS && was_named)) {
        return FAIL(problem, "%s: cannot open: %s", entry->fts_path, strerror(entry->fts_errno));
    }
    bool is_folder = kind == FTS_D || kind == FTS_DP || kind == FTS_DC;
    if (is_folder || !(was_named || path_has_extension(entry->fts_name, ".json"))) {
        return true;
    }
    if (found->count == MAX_FOUND_FILES) {
        return FAIL(problem, "more than %d files; name fewer folders", MAX_FOUND_FILES);
    }
    found->files[found->count++] =
        (found_file_t){arena_printf(arena, "%s", entry->fts_path), was_named};
    return true;
}

static bool search(arena_t *arena, const char *path, found_files_t *found, problem_t *problem)
{
    char *roots[] = {arena_printf(arena, "%s", path), NULL};
    FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, by_name);
    if (!walk) {
        return FAIL(problem, "\"%s\": is not a path", path);
    }
    size_t earlier_count = found->count;
    bool ok = true;
    for (FTSENT *entry = fts_read(walk); entry && ok; entry = fts_read(walk)) {
        ok = visit(arena, walk, entry, found, problem);
    }
    fts_close(walk);
    return ok && (found->count > earlier_count || FAIL(problem, "%s: holds no .json file", path));
}

// Built-in scenarios keep their names, so that a report is the same on any machine.
static bool search_operand(arena_t *arena, const char *library, const char *name,
                           found_files_t *found, problem_t *problem)
{
    const char *folder = built_in_folder(arena, library, name);
    const char *path = folder ? folder : built_in_or_file(arena, library, NULL, name);
    found_file_t *file = found->files + found->count;
    if (!search(arena, path, found, problem)) {
        if (path == name) {
            built_in_suggest(arena, library, name, problem);
        }
        return false;
    }
    for (; path != name && file < found->files + found->count; file++) {
        file->path = folder ? built_in_name_of(arena, library, file->path) : name;
    }
    return true;
}

const found_files_t *find_files(const arguments_t *arguments, problem_t *problem)
{
    found_files_t *found = ARENA_NEW(arguments->arena, found_files_t);
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (!search_operand(arguments->arena, arguments->request.library, arguments->operands[i],
                            found, problem)) {
            return NULL;
        }
    }
    return found;
}
