#include "sim/sketch/flags.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/file.h"

#define FOR_THE_COMPILER "^-(?:[DU][A-Za-z_]\\w*(?:[=(].*)?|std=[\\w+]+)$"
#define FOR_THE_LINKER                                                                             \
    "^-(?:l(?:m|c|gcc|(?:printf|scanf)_(?:flt|min))|u\\w+|Wl(?:,(?:-u,?\\w+|--?(?:undefined|wrap)" \
    "[=,]\\w+|--?relax|--?gc-sections|--(?:section-start|defsym)[=,][\\w.]+=\\w+|-l\\w+))+)$"
#define FOR_BOTH                                                                                   \
    "^-(?:O[0-3sg]?|Ofast|m(?:relax|call-prologues|strict-X|int8)|f(?:no-)?(?:lto|(?:un)?signed-"  \
    "(?:char|bitfields)|short-enums|pack-struct|permissive|exceptions|rtti|threadsafe-statics|"    \
    "(?:data|function)-sections|strict-(?:aliasing|overflow)|wrapv|common|builtin|freestanding|"   \
    "fast-math|gnu89-inline|inline[a-z-]*|tree-[a-z-]+|jump-tables|split-wide-types|unroll-loops|" \
    "move-loop-invariants|omit-frame-pointer|merge-all-constants|use-cxa-atexit))$"
// These change only messages, listings and debug information.
#define WITHOUT_EFFECT                                                                             \
    "^-(?:W(?![lp],).*|Wl,--?(?:Map|cref|print).*|[wcv]|g.*|pedantic.*|pipe|M[MDP]*|"              \
    "fdiagnostics.*|fmax-errors.*|fuse-linker-plugin|f(?:no-)?fat-lto-objects)$"

list_t flags_split(arena_t *arena, const char *text)
{
    list_t words = {0};
    char *end = arena_alloc(arena, text ? 2 * strlen(text) + 1 : 1);
    while (text && *(text += strspn(text, " \t\n"))) {
        list_add(arena, &words, end);
        for (char quote = 0; *text && (quote || !strchr(" \t\n", *text)); text++) {
            if (*text == '\\' && quote != '\'' && text[1] && strchr("\"' \\", text[1])) {
                *end++ = *++text;
            } else if (quote ? *text == quote : *text == '"' || *text == '\'') {
                quote = (char)(quote ? 0 : *text);
            } else {
                *end++ = *text;
            }
        }
        end++;
    }
    return words;
}

uint32_t flags_clock_hz(const char *text)
{
    char *end = NULL;
    double clock_hz = text ? strtod(text + strspn(text, "(\""), &end) : 0;
    bool is_whole = end && end[strspn(end, "uUlL)\"")] == '\0';
    return is_whole && clock_hz >= 1e4 && clock_hz <= 1e9 ? (uint32_t)clock_hz : 0;
}

const char *flags_chip(arena_t *arena, const char *text)
{
    char *chip = (char *)string_match(arena, text, "(?i)^(at(?:x?mega|tiny|90)\\w+)$");
    for (char *at = chip; at && *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    return chip;
}

static void add_with_path(arena_t *arena, flags_t *flags, const char *flag, const char *file,
                          const char *path)
{
    path = list_join(arena, list_split(arena, path, "\\"), "/");
    list_add_all(arena, &flags->compile,
                 LIST(flag, path_absolute(arena, path_beside(arena, file, path))));
}

void flags_read(arena_t *arena, const char *text, const char *file, flags_t *flags,
                recipe_t *recipe)
{
    list_t words = flags_split(arena, text);
    list_t refused = {0};
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.items[i];
        if (i + 1 < words.count &&
            list_have(LIST("-D", "-U", "-I", "-u", "-l", "-include", "-isystem", "-iquote"),
                      word)) {
            word = arena_printf(arena, "%s%s", word, words.items[++i]);
        }
        const char *folder = string_match(arena, word, "^-(?:I|isystem|iquote)(.+)");
        if (folder) {
            add_with_path(arena, flags, "-I", file, folder);
        } else if (string_starts(word, "-include")) {
            add_with_path(arena, flags, "-include", file, word + strlen("-include"));
        } else if (string_starts(word, "-DF_CPU=")) {
            recipe->clock_hz = flags_clock_hz(strchr(word, '=') + 1);
        } else if (string_starts(word, "-mmcu=")) {
            recipe->chip = flags_chip(arena, strchr(word, '=') + 1);
        } else if (string_match(arena, word, FOR_THE_COMPILER)) {
            list_add(arena, &flags->compile, word);
        } else if (string_match(arena, word, FOR_THE_LINKER)) {
            list_add(arena, &flags->link, word);
        } else if (string_match(arena, word, FOR_BOTH)) {
            list_add(arena, &flags->compile, word);
            list_add(arena, &flags->link, word);
        } else if (strchr("-@`$", word[0]) && !string_match(arena, word, WITHOUT_EFFECT)) {
            list_add_new(arena, &refused, *word ? word : NULL);
        }
    }
    if (refused.count > 0) {
        list_add(arena, &recipe->warnings,
                 arena_printf(arena,
                              "%s: built without these flags, which the rig does not pass on: %s",
                              file, list_join(arena, refused, " ")));
    }
}
