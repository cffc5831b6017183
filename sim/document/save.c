#include "sim/document/save.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/base/output.h"
#include "sim/document/built_in.h"
#include "sim/document/merge.h"

typedef struct {
    arena_t *arena;
    const char *path;         // NULL for absolute paths
    const char *overlay_path; // what it gave counts as a change; may be NULL
} writer_t;

static bool is_changed(const writer_t *writer, const json_t *value)
{
    bool found =
        !value->file || (writer->overlay_path && strcmp(value->file, writer->overlay_path) == 0);
    JSON_FOR_EACH (child, value) {
        found = found || is_changed(writer, child);
    }
    return found;
}

static bool is_a_path(const json_t *value)
{
    const json_t *parent = value->parent;
    const json_t *named = parent && parent->kind == JSON_ARRAY ? parent : value;
    bool may_be_built_in = json_has_key(named, "firmware") || json_has_key(named, "preset") ||
                           json_has_key(named, "default_preset") || json_has_key(named, "map") ||
                           json_has_key(named, "board") || json_has_key(named, "extends") ||
                           (json_has_key(named, "file") && json_has_key(parent, "firmware"));
    if (may_be_built_in) {
        return strpbrk(value->text, "./") != NULL;
    }
    return json_has_key(named, "file") || json_has_key(named, "recording") ||
           json_has_key(named, "libraries") ||
           (parent && json_has_key(parent, "load") && document_is_scenario_or_node(parent->parent));
}

// A copy with its paths as the new file must spell them, and with only the changes unless it
// `is_whole`. Lists replace when a file is extended, so they stay whole.
static json_t *as_saved(const writer_t *writer, const json_t *value, bool is_whole)
{
    json_t *copy = json_copy(writer->arena, value);
    if (value->kind == JSON_STRING && is_a_path(value)) {
        const char *path = path_beside(writer->arena, value->file, value->text);
        path = writer->path ? path_from(writer->arena, writer->path, path)
                            : path_absolute(writer->arena, path);
        // A bare word would be taken for a built-in name.
        bool is_bare =
            !*path || (!strpbrk(path, "./") && !json_has_key(value->parent, "libraries"));
        copy->text = is_bare ? arena_printf(writer->arena, "./%s", path) : path;
    }
    is_whole |= value->kind == JSON_ARRAY;
    json_t **link = &copy->first;
    JSON_FOR_EACH (child, value) {
        if (is_whole || is_changed(writer, child)) {
            *link = as_saved(writer, child, is_whole || !child->file);
            link = &(*link)->next;
        }
    }
    *link = NULL;
    return copy;
}

json_t *document_moved(arena_t *arena, const json_t *document, const char *path)
{
    return as_saved(&(writer_t){arena, .path = path}, document, true);
}

// Without a `base`, it writes everything.
static const char *compose(const writer_t *writer, const json_t *document, const char *base)
{
    json_t *saved = as_saved(writer, document, !base);
    json_t extends = {JSON_STRING, .text = base, .key = "extends", .next = saved->first};
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    json_write(stream, &(json_t){JSON_OBJECT, .first = base ? &extends : saved->first}, 2);
    fclose(stream);
    arena_defer(writer->arena, free, text);
    return text;
}

const char *document_text(arena_t *arena, const json_t *document, const char *path)
{
    return compose(&(writer_t){arena, .path = path}, document, NULL);
}

// A built-in scenario goes by its name, which holds on any machine.
static const char *name_of_base(arena_t *arena, const scenario_request_t *request, const char *path)
{
    const char *file = built_in_or_file(arena, request->library, NULL, request->path);
    const char *name = built_in_name_of(arena, request->library, file);
    bool is_hidden =
        !name || !path_same_file(file, built_in_or_file(arena, request->library, path, name));
    return is_hidden ? path_from(arena, path, file) : name;
}

static bool save(arena_t *arena, const scenario_request_t *request, const char *path,
                 problem_t *problem)
{
    const json_t *document = document_read(&(document_reader_t){.arena = arena}, request, problem);
    if (!document) {
        return false;
    }
    // An override replaces an object that an extending file would merge with. Then nothing but the
    // whole document says the same.
    writer_t writer = {arena, .path = path, .overlay_path = request->overlay_path};
    const char *text = compose(&writer, document, name_of_base(arena, request, path));
    scenario_request_t again = {path, text, .library = request->library};
    if (!document_is_same(document, document_read(&(document_reader_t){.arena = arena}, &again,
                                                  &(problem_t){""}))) {
        text = compose(&writer, document, NULL);
    }
    outputs_t outputs = {0};
    FILE *stream = outputs_open(&outputs, arena, path, problem);
    if (stream) {
        fputs(text, stream);
    }
    return stream && outputs_commit(&outputs, problem);
}

bool document_save(const scenario_request_t *request, const char *path, problem_t *problem)
{
    arena_t arena = {0};
    bool ok = save(&arena, request, path, problem);
    arena_release(&arena);
    return ok;
}
