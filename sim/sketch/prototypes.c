#include "sim/sketch/prototypes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/sketch/source.h"

typedef struct {
    const char *text;
    size_t length;
    const char *file; // in quotes, up to the end of its line marker
    long line;
    bool is_in_tab;
} token_t;

// What stands at the top level of the file, by the indexes of its tokens.
typedef struct {
    size_t start, end;
    size_t place; // where something can be declared before it
    size_t name;  // of the function that it declares or defines; 0 if none
    size_t body;  // the brace of a function's; 0 if none
    bool is_extern_c;
    list_t prototypes; // to go before it
} declaration_t;

typedef struct {
    arena_t *arena;
    token_t *tokens; // an empty one comes first and last
    size_t token_count;
    declaration_t *declarations;
    size_t count;
} unit_t;

static const char *quoted(arena_t *arena, const char *path)
{
    char *text = arena_alloc(arena, 2 * strlen(path) + 3);
    char *end = stpcpy(text, "\"");
    for (; *path; path++) {
        end = strchr("\"\\\n", *path) ? stpcpy(end, "\\") : end;
        *end++ = (char)(*path == '\n' ? 'n' : *path);
    }
    *end = '"';
    return text;
}

const char *prototypes_join_tabs(watch_t *watch, list_t tabs, problem_t *problem)
{
    arena_t *arena = watch->arena;
    list_t parts = {0};
    for (size_t i = 0; i < tabs.count; i++) {
        const char *text = watch_read(watch, tabs.items[i], problem);
        if (!text) {
            return NULL;
        }
        const char *mark = arena_printf(arena, "#line 1 %s", quoted(arena, tabs.items[i]));
        // A sketch that includes it by itself may define something first.
        if (i == 0 && !string_match(arena, source_code(watch, tabs.items[0]),
                                    "\\A(?:(?!#\\s*if)[^{])*?#\\s*include\\s*[<\"]Arduino\\.h")) {
            list_add_all(arena, &parts, LIST(mark, "#include <Arduino.h>"));
        }
        list_add_all(arena, &parts, LIST(mark, text, ""));
    }
    return list_join(arena, parts, "\n");
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_' || character == '$';
}

static const char *end_of_token(const char *text, const char *at)
{
    if (*at == '"' || *at == '\'') {
        return source_skip_literal(text, at);
    }
    if (!is_name_character(*at)) {
        return at + 1 + (string_starts(at, "::") || string_starts(at, "->"));
    }
    while (is_name_character(*at)) {
        at++;
    }
    return at;
}

// Only counts them, if there is no room for them yet.
static void read_tokens(unit_t *unit, const char *text)
{
    token_t token = {.file = "\"\""};
    int depth = 0; // of includes
    unit->token_count = 1;
    for (const char *at = text; *at;) {
        if (*at == '#' && (at == text || at[-1] == '\n')) {
            char *rest;
            long line = strtol(at + 1, &rest, 10);
            if (string_starts(rest, " \"")) {
                token.file = rest + 1;
                token.line = line - 1;
                const char *flags = source_skip_literal(text, token.file);
                depth += string_starts(flags, " 1") - string_starts(flags, " 2");
            }
            at += strcspn(at, "\n");
        } else if (isspace((unsigned char)*at)) {
            token.line += *at++ == '\n';
        } else {
            token.text = at;
            token.length = (size_t)(end_of_token(text, at) - at);
            token.is_in_tab = depth == 0;
            if (unit->tokens) {
                unit->tokens[unit->token_count] = token;
            }
            unit->token_count++;
            for (; at < token.text + token.length; at++) {
                token.line += *at == '\n';
            }
        }
    }
}

static bool is(const unit_t *unit, size_t at, const char *text)
{
    return at < unit->token_count && unit->tokens[at].length == strlen(text) &&
           string_starts(unit->tokens[at].text, text);
}

static bool is_any(const unit_t *unit, size_t at, list_t texts)
{
    for (size_t i = 0; i < texts.count; i++) {
        if (is(unit, at, texts.items[i])) {
            return true;
        }
    }
    return false;
}

static bool is_name(const unit_t *unit, size_t at)
{
    return unit->tokens[at].length > 0 && is_name_character(unit->tokens[at].text[0]);
}

static bool are_same(const unit_t *unit, size_t one, size_t other)
{
    const token_t *a = &unit->tokens[one];
    const token_t *b = &unit->tokens[other];
    return a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

// The token that closes the bracket at `at`, or the last of all.
static size_t closing(const unit_t *unit, size_t at, const char *open, const char *close)
{
    for (int depth = 0; at + 1 < unit->token_count; at++) {
        depth += is(unit, at, open) - is(unit, at, close);
        if (depth <= 0) {
            break;
        }
    }
    return at;
}

// The name of the function whose parameters may start at `at`, or 0.
static size_t name_before(const unit_t *unit, size_t at)
{
    if (is_any(unit, at - 1,
               LIST("__attribute__", "alignas", "decltype", "typeof", "__typeof__"))) {
        return 0;
    }
    if (is(unit, at + 1, "*") || is(unit, at + 1, "&")) { // a pointer, or what returns one
        return is(unit, at + 3, "(") ? at + 2 : 0;
    }
    return is_name(unit, at - 1) ? at - 1 : 0;
}

static declaration_t read_declaration(const unit_t *unit, size_t start)
{
    declaration_t found = {.start = start, .place = start};
    bool has_value = false;
    bool has_initialisers = false; // as a constructor has
    size_t at = start;
    for (; at + 1 < unit->token_count && !is(unit, at, ";"); at++) {
        bool may_name = !found.name && !has_value;
        if (is(unit, at, "template") && is(unit, at + 1, "<")) {
            at = closing(unit, at + 1, "<", ">");
        } else if (is(unit, at, "operator") && may_name) {
            found.name = at;
        } else if (is(unit, at, "(")) {
            found.name = may_name ? name_before(unit, at) : found.name;
            at = closing(unit, at, "(", ")");
        } else if (is(unit, at, "{")) {
            bool is_body = found.name && !(has_initialisers && is_name(unit, at - 1));
            found.body = is_body ? at : 0;
            at = closing(unit, at, "{", "}");
            if (is_body || is(unit, start, "namespace")) {
                break;
            }
        } else {
            has_value |= may_name && is(unit, at, "=");
            has_initialisers |= found.name && is(unit, at, ":");
        }
    }
    found.end = at + 1;
    return found;
}

static void read_declarations(unit_t *unit)
{
    unit->declarations = ARENA_ARRAY(unit->arena, declaration_t, unit->token_count);
    size_t block = 0; // the start of the outermost extern "C" {
    size_t depth = 0;
    for (size_t at = 1; at < unit->token_count;) {
        if (is(unit, at, "extern") && is(unit, at + 2, "{")) {
            block = depth++ == 0 ? at : block;
            at += 3;
        } else if (depth > 0 && is(unit, at, "}")) {
            depth--;
            at++;
        } else {
            declaration_t *found = &unit->declarations[unit->count++];
            *found = read_declaration(unit, at);
            found->place = depth > 0 ? block : at;
            found->is_extern_c = depth > 0 && is(unit, block + 1, "\"C\"");
            at = found->end;
        }
    }
}

// Whether it defines a type that the function's signature names.
static bool defines_type_for(const unit_t *unit, const declaration_t *other,
                             const declaration_t *function, bool *is_defined)
{
    bool defines = false;
    bool is_typedef = is(unit, other->start, "typedef");
    for (size_t at = other->start + 1; !other->body && at + 1 < other->end; at++) {
        if (is(unit, at, "{")) {
            at = closing(unit, at, "{", "}");
        } else if (is_name(unit, at) &&
                   (is_typedef
                        ? is_any(unit, at + 1, LIST(";", "[")) || is(unit, at - 2, "(")
                        : is_any(unit, at - 1, LIST("struct", "class", "enum", "union", "using")) &&
                              is_any(unit, at + 1, LIST("{", ":", ";", "=")))) {
            for (size_t i = function->start; i < function->body; i++) {
                defines |= !is_defined[i - function->start] && are_same(unit, i, at);
                is_defined[i - function->start] |= are_same(unit, i, at);
            }
        }
    }
    return defines;
}

static bool uses(const unit_t *unit, const declaration_t *other, const declaration_t *function)
{
    if (is(unit, function->name, "operator")) {
        return other->body != 0;
    }
    for (size_t at = other->start; at < other->end; at++) {
        if (are_same(unit, at, function->name) && at != other->name &&
            !is_any(unit, at - 1, LIST(".", "->"))) {
            return true;
        }
    }
    return false;
}

// The declaration before which the function needs a prototype, or NULL.
static declaration_t *first_user(const unit_t *unit, const declaration_t *function)
{
    bool *is_defined = ARENA_ARRAY(unit->arena, bool, function->body - function->start);
    bool has_defaults = false;
    for (size_t at = function->start; at < function->name; at++) {
        has_defaults |= is(unit, at, "="); // of a template, which may be given only once
    }
    bool is_past_headers = false;
    declaration_t *user = NULL;
    for (declaration_t *other = unit->declarations; other < function; other++) {
        bool is_in_tab = unit->tokens[other->start].is_in_tab;
        is_past_headers |= is_in_tab && other->body;
        if (defines_type_for(unit, other, function, is_defined)) {
            user = NULL;
        } else if (!user && (is_in_tab || is_past_headers) && uses(unit, other, function)) {
            user = other;
        }
    }
    return has_defaults ? NULL : user;
}

static const char *line_marker(arena_t *arena, const token_t *token)
{
    int length = (int)(source_skip_literal(token->file, token->file) - token->file);
    return arena_printf(arena, "\n# %ld %.*s\n", token->line, length, token->file);
}

// Default arguments stay in it: with -fpermissive the definition may repeat them.
static const char *prototype_of(const unit_t *unit, const declaration_t *function)
{
    arena_t *arena = unit->arena;
    list_t parts = {0};
    list_add(arena, &parts, line_marker(arena, &unit->tokens[function->start]));
    list_add(arena, &parts, function->is_extern_c ? "extern \"C\" {" : NULL);
    for (const token_t *token = &unit->tokens[function->start];
         token < &unit->tokens[function->body]; token++) {
        bool is_joined = token->text + token->length == token[1].text;
        list_add(
            arena, &parts,
            arena_printf(arena, "%.*s%s", (int)token->length, token->text, is_joined ? "" : " "));
    }
    list_add(arena, &parts, function->is_extern_c ? ";}" : ";");
    return list_join(arena, parts, "");
}

const char *prototypes_add(arena_t *arena, const char *preprocessed, const char *first_tab)
{
    // The first line gives the name that debug information has for the whole.
    const char *text = preprocessed + strcspn(preprocessed, "\n");
    list_t parts = {0};
    list_add_all(arena, &parts, LIST("# 1 ", quoted(arena, first_tab)));

    unit_t unit = {.arena = arena};
    read_tokens(&unit, text);
    unit.tokens = ARENA_ARRAY(arena, token_t, unit.token_count + 1);
    read_tokens(&unit, text);
    read_declarations(&unit);
    for (const declaration_t *at = unit.declarations; at < unit.declarations + unit.count; at++) {
        bool is_member = is(&unit, at->name - 1, "::") || is(&unit, at->name - 1, "~");
        declaration_t *user = at->body && unit.tokens[at->name].is_in_tab && !is_member
                                  ? first_user(&unit, at)
                                  : NULL;
        if (user) {
            list_add(arena, &user->prototypes, prototype_of(&unit, at));
        }
    }
    for (const declaration_t *at = unit.declarations; at < unit.declarations + unit.count; at++) {
        const token_t *place = &unit.tokens[at->place];
        if (at->prototypes.count > 0) {
            list_add(arena, &parts, arena_copy(arena, text, (size_t)(place->text - text)));
            list_add_all(arena, &parts, at->prototypes);
            list_add(arena, &parts, line_marker(arena, place));
            text = place->text;
        }
    }
    list_add(arena, &parts, text);
    return list_join(arena, parts, "");
}
