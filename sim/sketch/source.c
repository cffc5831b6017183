#include "sim/sketch/source.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/base/file.h"

#define MAX_PASTED_BYTES 262144

language_t source_language(const char *path)
{
    if (path_has_extension(path, ".cpp") || path_has_extension(path, ".cc") ||
        path_has_extension(path, ".cxx")) {
        return LANGUAGE_CPP;
    }
    if (path_has_extension(path, ".c")) {
        return LANGUAGE_C;
    }
    // A small .s is mostly a listing that a compiler left behind.
    return path_has_extension(path, ".S") && path[strlen(path) - 1] == 'S' ? LANGUAGE_ASSEMBLY
                                                                           : LANGUAGE_COUNT;
}

bool source_is_tab(const char *path)
{
    return path_has_extension(path, ".ino") || path_has_extension(path, ".pde");
}

static int by_link_order(const void *one, const void *other)
{
    const char *a = *(const char *const *)one;
    const char *b = *(const char *const *)other;
    size_t a_folder = (size_t)(path_name(a) - a);
    size_t b_folder = (size_t)(path_name(b) - b);
    int order = strncmp(a, b, a_folder < b_folder ? a_folder : b_folder);
    order = order ? order : (a_folder > b_folder) - (a_folder < b_folder);
    order = order ? order : (int)source_language(a) - (int)source_language(b);
    return order ? order : strcmp(a, b);
}

void source_sort(list_t *paths)
{
    if (paths->count > 0) {
        qsort(paths->items, paths->count, sizeof *paths->items, by_link_order);
    }
}

list_t source_filter(arena_t *arena, list_t paths)
{
    list_t sources = {0};
    for (size_t i = 0; i < paths.count; i++) {
        if (source_language(paths.items[i]) != LANGUAGE_COUNT && !path_is_folder(paths.items[i])) {
            list_add(arena, &sources, paths.items[i]);
        }
    }
    source_sort(&sources);
    return sources;
}

const char *source_skip_literal(const char *text, const char *quote)
{
    const char *at = quote + 1;
    size_t tag = *quote == '"' && quote > text && quote[-1] == 'R' ? strcspn(at, "(\" \n") : 0;
    if (*quote == '"' && quote > text && quote[-1] == 'R' && at[tag] == '(') {
        const char *end = at + tag;
        while ((end = strchr(end + 1, ')'))) {
            if (strncmp(end + 1, at, tag) == 0 && end[tag + 1] == '"') {
                return end + tag + 2;
            }
        }
        return at + strlen(at);
    }
    while (*at && *at != *quote && *at != '\n') {
        at += at[0] == '\\' && at[1] ? 2 : 1;
    }
    return at + (*at == *quote);
}

const char *source_code(watch_t *watch, const char *path)
{
    const char *text = watch_read(watch, path, NULL);
    char *code = arena_printf(watch->arena, "%s", text ? text : "");
    for (char *at = code; *at;) {
        size_t length = 1;
        if (*at == '"' || *at == '\'') {
            length = (size_t)(source_skip_literal(code, at) - at);
        } else if (at[0] == '/' && at[1] == '/') {
            length = strcspn(at, "\r\n");
            memset(at, ' ', length);
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            length = end ? (size_t)(end + 2 - at) : strlen(at);
            memset(at, ' ', length);
        }
        at += length;
    }
    return code;
}

#define DEFINES(name) "\\b(?:void|int)\\s+" name "\\s*\\([^(){};]*\\)\\s*\\{"

entry_t source_entry(watch_t *watch, const char *path)
{
    if (!source_is_tab(path) && source_language(path) == LANGUAGE_COUNT) {
        return ENTRY_NONE;
    }
    arena_t scratch = {0}; // fonts and pictures make some sources huge
    watch_stamp(watch, path);
    const char *code = source_code(watch_create(&scratch), path);
    entry_t entry = ENTRY_NONE;
    if (string_match(&scratch, code, "(?m)" DEFINES("main") "|^main\\s*\\([^(){};]*\\)\\s*\\{")) {
        entry = ENTRY_MAIN;
    } else if (string_match(&scratch, code, DEFINES("setup")) &&
               // A class may have a setup(), and so has a sketch for Processing.
               (path_has_extension(path, ".ino") ||
                string_match(&scratch, code, DEFINES("loop")))) {
        entry = ENTRY_SETUP;
    }
    arena_release(&scratch);
    return entry;
}

bool source_is_sketch_code(watch_t *watch, const char *main)
{
    return source_language(main) == LANGUAGE_COUNT || source_entry(watch, main) == ENTRY_SETUP;
}

bool source_is_pasted_sketch(const char *path)
{
    struct stat status;
    if ((strchr(path_name(path), '.') && !path_has_extension(path, ".txt")) ||
        stat(path, &status) != 0 || status.st_size > MAX_PASTED_BYTES) {
        return false;
    }
    arena_t scratch = {0};
    const char *code = source_code(watch_create(&scratch), path);
    bool is_sketch = !string_starts(code, "\177ELF") &&
                     string_match(&scratch, code, DEFINES("setup")) &&
                     string_match(&scratch, code, DEFINES("loop"));
    arena_release(&scratch);
    return is_sketch;
}

const char *source_foreign_header(arena_t *arena, const char *code)
{
    return string_match(
        arena, code,
        "(?i)(?:include\\s*[<\"]|error: )((?:esp8266|esp32|esp_|freertos/|driver/|soc/"
        "|stm32|nrf_|nrf5|pico/|hardware/|zephyr/|ble(?=device)|bluetoothserial|mbed\\b"
        "|wificlientsecure|webserver\\b|msp430|xc\\b|pic1)[\\w/]*\\.h)");
}
