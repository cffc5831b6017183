#include "sim/scenario/save.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/output.h"
#include "sim/base/text.h"
#include "sim/document/built_in.h"
#include "sim/json/merge.h"

typedef struct {
    arena_t *arena;
    FILE *stream;
    const char *path;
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
                           json_has_key(named, "default_preset") ||
                           (json_has_key(named, "file") && json_has_key(parent, "firmware"));
    if (may_be_built_in) {
        return strpbrk(value->text, "./") != NULL;
    }
    return json_has_key(named, "file") || json_has_key(named, "recording") ||
           json_has_key(named, "libraries") ||
           (parent && json_has_key(parent, "load") && json_is_scenario_or_node(parent->parent));
}

// The fewest digits that read back as the same number.
static void write_number(FILE *stream, double number)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number) {
            break;
        }
    }
    fputs(text, stream);
}

static void write_value(const writer_t *writer, const json_t *value, bool is_whole, int depth);

// Lists replace when a file is extended, so they are written whole. Their items take a line each.
static void write_children(const writer_t *writer, const json_t *container, bool is_whole,
                           int depth, const char *separator)
{
    bool is_list = container->kind == JSON_ARRAY;
    bool is_inline = depth >= 2;
    JSON_FOR_EACH (child, container) {
        if (!is_whole && !is_list && !is_changed(writer, child)) {
            continue;
        }
        fprintf(writer->stream, "%s%s%*s", separator, is_inline ? " " : "\n",
                is_inline ? 0 : 2 * depth + 2, "");
        separator = ",";
        if (!is_list) {
            write_json_string(writer->stream, child->key);
            fputs(": ", writer->stream);
        }
        write_value(writer, child, is_whole || is_list || !child->file, depth + 1);
    }
    fprintf(writer->stream, "%s%*s%c", is_inline ? " " : "\n", is_inline ? 0 : 2 * depth, "",
            is_list ? ']' : '}');
}

static void write_value(const writer_t *writer, const json_t *value, bool is_whole, int depth)
{
    if (value->kind == JSON_ARRAY || value->kind == JSON_OBJECT) {
        fputc(value->kind == JSON_ARRAY ? '[' : '{', writer->stream);
        write_children(writer, value, is_whole, depth, "");
    } else if (value->kind == JSON_NUMBER) {
        write_number(writer->stream, value->number);
    } else if (value->kind == JSON_STRING) {
        const char *found = path_beside(writer->arena, value->file, value->text);
        write_json_string(writer->stream, is_a_path(value)
                                              ? path_from(writer->arena, writer->path, found)
                                              : value->text);
    } else {
        fputs(value->kind == JSON_NULL ? "null"
              : value->number != 0     ? "true"
                                       : "false",
              writer->stream);
    }
}

// Without a `base`, it writes everything.
static const char *compose(writer_t writer, const json_t *document, const char *base)
{
    char *text = NULL;
    size_t size = 0;
    writer.stream = open_memstream(&text, &size);
    fputc('{', writer.stream);
    if (base) {
        fputs("\n  \"extends\": ", writer.stream);
        write_json_string(writer.stream, base);
    }
    write_children(&writer, document, !base, 0, base ? "," : "");
    fputc('\n', writer.stream);
    fclose(writer.stream);
    arena_defer(writer.arena, free, text);
    return text;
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
    document_reader_t reader = {
        .arena = arena, .library = request->library, .overlay_path = request->overlay_path};
    const json_t *document =
        document_read(&reader, request->path, request->overrides, request->override_count, problem);
    if (!document) {
        return false;
    }
    // An override replaces an object that an extending file would merge with. Then nothing but the
    // whole document says the same.
    writer_t writer = {arena, .path = path, .overlay_path = request->overlay_path};
    const char *text = compose(writer, document, name_of_base(arena, request, path));
    reader = (document_reader_t){arena, request->library, .top_text = text};
    if (!json_is_same(document, document_read(&reader, path, NULL, 0, &(problem_t){""}))) {
        text = compose(writer, document, NULL);
    }
    outputs_t outputs = {0};
    FILE *stream = outputs_open(&outputs, arena, path, problem);
    if (stream) {
        fputs(text, stream);
    }
    return stream && outputs_commit(&outputs, problem);
}

bool scenario_save(const scenario_request_t *request, const char *path, problem_t *problem)
{
    arena_t arena = {0};
    bool ok = save(&arena, request, path, problem);
    arena_release(&arena);
    return ok;
}
