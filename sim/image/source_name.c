#include "sim/image/source_name.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "models/units.h"

#define MAX_NAME_BYTES 512

// Reads a length and that many characters, as in "3foo". Returns what follows, or NULL.
static const char *read_identifier(const char *text, const char **name, size_t *length)
{
    if (!isdigit((unsigned char)*text)) {
        return NULL;
    }
    char *end = NULL;
    *length = strtoul(text, &end, 10);
    *name = end;
    return *length > 0 && *length <= strlen(end) ? end + *length : NULL;
}

// "_ZZ" function "E" name, then perhaps "_" and a number. Trying each "E" in turn saves parsing
// the function's parameters.
static const char *local_name(arena_t *arena, const char *text)
{
    for (const char *mark = strchr(text, 'E'); mark; mark = strchr(mark + 1, 'E')) {
        const char *name = NULL;
        size_t length = 0;
        const char *rest = read_identifier(mark + 1, &name, &length);
        if (rest && (*rest == '\0' || (*rest == '_' && !rest[strspn(rest, "_0123456789")]))) {
            return arena_copy(arena, name, length);
        }
    }
    return NULL;
}

// From the "I" that opens a template's arguments to what follows their "E"; NULL if none does.
static const char *skip_arguments(const char *text)
{
    int depth = 0;
    while (text && *text) {
        const char *name = NULL;
        size_t length = 0;
        if (isdigit((unsigned char)*text)) {
            text = read_identifier(text, &name, &length);
        } else if (*text == 'L' && islower((unsigned char)text[1])) { // a number
            text = strchr(text, 'E');
            text = text ? text + 1 : NULL;
        } else if (strchr("STA", *text) && !islower((unsigned char)text[1])) { // ends with "_"
            text = strchr(text, '_');
            text = text ? text + 1 : NULL;
        } else {
            depth += (strchr("INFJXL", *text) != NULL) - (*text == 'E');
            text++;
        }
        if (depth == 0) {
            return text;
        }
    }
    return NULL;
}

static const char *operator_name(arena_t *arena, const char *text)
{
    static const char *const operators[] = {
        "nw new", "na new[]", "dl delete", "da delete[]", "aS=",  "pl+",  "mi-",  "ml*",  "dv/",
        "rm%",    "an&",      "or|",       "eo^",         "pL+=", "mI-=", "mL*=", "dV/=", "ls<<",
        "rs>>",   "eq==",     "ne!=",      "lt<",         "gt>",  "le<=", "ge>=", "nt!",  "ng-",
        "de*",    "pp++",     "mm--",      "pt->",        "cl()", "ix[]",
    };
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (strncmp(text, operators[i], 2) == 0) {
            return arena_printf(arena, "operator%s", operators[i] + 2);
        }
    }
    return NULL;
}

// An identifier, an operator, or a constructor or destructor of the class `outer`. Moves on past
// it.
static const char *read_part(arena_t *arena, const char **text, const char *outer)
{
    const char *name = NULL;
    size_t length = 0;
    const char *rest = read_identifier(*text + (**text == 'L'), &name, &length);
    if (rest) {
        *text = rest;
        return arena_copy(arena, name, length);
    }
    bool is_special =
        outer && (**text == 'C' || **text == 'D') && isdigit((unsigned char)(*text)[1]);
    name = is_special ? arena_printf(arena, "%s%s", **text == 'D' ? "~" : "", outer)
                      : operator_name(arena, *text);
    *text += name ? 2 : 0;
    return name;
}

// "_ZN", qualifiers, parts from the outermost in, "E".
static const char *nested_name(arena_t *arena, const char *text)
{
    const char *joined = NULL;
    const char *part = NULL;
    text += strspn(text, "KV");
    while (text && *text != 'E') {
        if (strncmp(text, "cvb", strlen("cvb")) == 0 && joined) {
            return arena_printf(arena, "%s::operator bool", joined);
        }
        part = read_part(arena, &text, part);
        if (!part) {
            return NULL;
        }
        if (strncmp(part, "_GLOBAL__N", strlen("_GLOBAL__N")) != 0) { // the unnamed namespace
            joined = joined ? arena_printf(arena, "%s::%s", joined, part) : part;
        }
        text = *text == 'I' ? skip_arguments(text) : text;
    }
    return text ? joined : NULL;
}

static const char *outer_name(arena_t *arena, const char *text)
{
    return *text == 'N' ? nested_name(arena, text + 1) : read_part(arena, &text, NULL);
}

static const char *demangle(arena_t *arena, const char *text)
{
    if (*text != 'Z') {
        return outer_name(arena, text);
    }
    const char *function = strstr(text, "Ul") ? outer_name(arena, text + 1) : NULL;
    const char *variable = local_name(arena, text + 1);
    return function && !variable ? arena_printf(arena, "%s::lambda", function) : variable;
}

const char *source_name(arena_t *arena, const char *symbol)
{
    size_t length = strnlen(symbol, MAX_NAME_BYTES);
    const char *dot = memchr(symbol, '.', length);
    const char *bare =
        arena_copy(arena, symbol, dot && dot != symbol ? (size_t)(dot - symbol) : length);
    const char *demangled = strncmp(bare, "_Z", 2) == 0 ? demangle(arena, bare + 2) : NULL;
    return demangled ? demangled : bare;
}
