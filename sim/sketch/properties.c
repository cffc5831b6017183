#include "sim/sketch/properties.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#define MAX_NESTING 16
#define MAX_EXPANSIONS 1000
#define MAX_VALUE_BYTES 65536

void properties_set(properties_t *properties, const char *key, const char *value)
{
    list_add(properties->arena, &properties->keys, key);
    list_add(properties->arena, &properties->values, value);
}

const char *properties_get(const properties_t *properties, const char *key)
{
    for (size_t i = properties->keys.count; i-- > 0;) {
        if (strcmp(properties->keys.items[i], key) == 0) {
            return properties->values.items[i];
        }
    }
    return NULL;
}

list_t properties_get_all(const properties_t *properties, const char *key)
{
    list_t values = {0};
    for (size_t i = 0; i < properties->keys.count; i++) {
        if (strcmp(properties->keys.items[i], key) == 0 && *properties->values.items[i]) {
            list_add(properties->arena, &values, properties->values.items[i]);
        }
    }
    return values;
}

void properties_add_under(properties_t *properties, const properties_t *from, const char *prefix)
{
    for (size_t i = 0, count = from->keys.count; i < count; i++) {
        if (string_starts(from->keys.items[i], prefix)) {
            properties_set(properties, from->keys.items[i] + strlen(prefix), from->values.items[i]);
        }
    }
}

// The next line that is not empty, with its indent. A comment starts with one of `marks`, at the
// start of the line or after a space.
static const char *next_line(arena_t *arena, const char **text, const char *marks, size_t *indent)
{
    while (*text && **text) {
        const char *start = *text;
        const char *end = start;
        *text += strcspn(start, "\r\n");
        while (end < *text &&
               !(strchr(marks, *end) && (end == start || isblank((unsigned char)end[-1])))) {
            end++;
        }
        *text += strspn(*text, "\r\n");
        *indent = strspn(start, " \t");
        const char *line = string_trimmed(arena, start, end);
        if (*line) {
            return line;
        }
    }
    return NULL;
}

static const char *after(arena_t *arena, const char *mark)
{
    return string_trimmed(arena, mark + 1, mark + strlen(mark));
}

static const char *extended(arena_t *arena, const char *value, char separator, const char *more)
{
    return strlen(value) < MAX_VALUE_BYTES ? arena_printf(arena, "%s%c%s", value, separator, more)
                                           : value;
}

void properties_read(properties_t *properties, const char *text)
{
    arena_t *arena = properties->arena;
    size_t indent;
    for (const char *line; (line = next_line(arena, &text, "", &indent));) {
        const char *equals = strchr(line, '=');
        if (equals && line[0] != '#') {
            properties_set(properties, string_trimmed(arena, line, equals), after(arena, equals));
        }
    }
}

void properties_read_ini(properties_t *properties, const char *text)
{
    arena_t *arena = properties->arena;
    const char *section = "";
    size_t indent;
    size_t key_indent = SIZE_MAX;
    for (const char *line; (line = next_line(arena, &text, ";#", &indent));) {
        const char *equals = strpbrk(line, "=:");
        if (indent > key_indent) {
            const char **value = &properties->values.items[properties->values.count - 1];
            *value = extended(arena, *value, '\n', line);
        } else if (line[0] == '[') {
            section = arena_printf(arena, "%.*s.", (int)strcspn(line + 1, "]"), line + 1);
            properties_set(properties, section, "");
            key_indent = SIZE_MAX;
        } else if (equals) {
            const char *key = string_trimmed(arena, line, equals);
            properties_set(properties, arena_printf(arena, "%s%s", section, key),
                           after(arena, equals));
            key_indent = indent;
        }
    }
}

static const char *unquoted(arena_t *arena, const char *text)
{
    size_t length = strlen(text);
    return length >= 2 && strchr("\"'", text[0]) && text[length - 1] == text[0]
               ? arena_copy(arena, text + 1, length - 2)
               : text;
}

void properties_read_yaml(properties_t *properties, const char *text)
{
    arena_t *arena = properties->arena;
    struct {
        size_t indent;
        const char *key;
    } open[MAX_NESTING];
    size_t depth = 0;
    size_t indent;
    for (const char *line; (line = next_line(arena, &text, "#", &indent));) {
        if (string_starts(line, "- ")) {
            indent += 2;
            line = after(arena, line);
        }
        while (depth > 0 && open[depth - 1].indent >= indent) {
            depth--;
        }
        const char *outer = depth > 0 ? open[depth - 1].key : "";
        const char *colon = strstr(line, ": ");
        colon = !colon && line[strlen(line) - 1] == ':' ? line + strlen(line) - 1 : colon;
        if (!colon) {
            properties_set(properties, outer, unquoted(arena, line));
        } else if (depth < MAX_NESTING) {
            open[depth].indent = indent;
            open[depth].key = arena_printf(arena, "%s%s%s", outer, depth > 0 ? "." : "",
                                           unquoted(arena, string_trimmed(arena, line, colon)));
            properties_set(properties, open[depth++].key, unquoted(arena, after(arena, colon)));
        }
    }
}

void properties_read_makefile(properties_t *properties, const char *text)
{
    arena_t *arena = properties->arena;
    int conditions = 0;
    size_t indent;
    for (const char *line; (line = next_line(arena, &text, "#", &indent));) {
        for (const char *more;
             line[strlen(line) - 1] == '\\' && (more = next_line(arena, &text, "#", &indent));) {
            line = extended(arena, arena_copy(arena, line, strlen(line) - 1), ' ', more);
        }
        conditions += string_starts(line, "ifeq") || string_starts(line, "ifneq") ||
                      string_starts(line, "ifdef") || string_starts(line, "ifndef");
        conditions -= string_starts(line, "endif");
        const char *name_end = line + strcspn(line, " \t:?+=");
        const char *sign = name_end + strspn(name_end, " \t");
        const char *equals = sign + strspn(sign, ":?+");
        const char *key = string_trimmed(arena, line, name_end);
        const char *old = properties_get(properties, key);
        if (conditions == 0 && *equals == '=' && !(old && *sign == '?')) {
            const char *value = after(arena, equals);
            properties_set(properties, key,
                           old && *sign == '+' ? extended(arena, old, ' ', value) : value);
        }
    }
}

const char *properties_expand(const properties_t *properties, const char *text, bool needs_dollar)
{
    arena_t *arena = properties->arena;
    // A value is searched in its turn, so values that name each other stop only at the limit.
    for (int i = 0; text && i < MAX_EXPANSIONS && strlen(text) < MAX_VALUE_BYTES; i++) {
        const char *start = strchr(text, needs_dollar ? '$' : '{');
        while (needs_dollar && start && start[1] != '{' && start[1] != '(') {
            start = strchr(start + 1, '$');
        }
        const char *open = start ? start + needs_dollar : NULL;
        const char *close = open ? strchr(open, *open == '{' ? '}' : ')') : NULL;
        if (!close) {
            break;
        }
        const char *value = properties_get(properties, string_trimmed(arena, open + 1, close));
        text = arena_printf(arena, "%.*s%s%s", (int)(start - text), text, value ? value : "",
                            close + 1);
    }
    return text;
}
