// What a source file's name and text say about it, before any compiler has seen it.
#pragma once

#include "sim/sketch/watch.h"

// In the order in which Arduino links them.
typedef enum {
    LANGUAGE_ASSEMBLY,
    LANGUAGE_C,
    LANGUAGE_CPP,
    LANGUAGE_COUNT, // also for a file that is not compiled
} language_t;

language_t source_language(const char *path);

// An .ino or a .pde.
bool source_is_tab(const char *path);

// Sorts as Arduino links: by folder, then by language, then by name.
void source_sort(list_t *paths);

// The files that are compiled, sorted.
list_t source_filter(arena_t *arena, list_t paths);

// Its text without comments; "" if it cannot be read.
const char *source_code(watch_t *watch, const char *path);

typedef enum {
    ENTRY_NONE,
    ENTRY_SETUP,
    ENTRY_MAIN
} entry_t;

// Whether it defines setup() or main().
entry_t source_entry(watch_t *watch, const char *path);

// Whether a project's main file is written as a sketch, as a main.cpp often is.
bool source_is_sketch_code(watch_t *watch, const char *main);

// Whether it is a sketch that was saved as .txt, or with no extension.
bool source_is_pasted_sketch(const char *path);

// A header in this code or message that only another kind of processor has, or NULL.
const char *source_foreign_header(arena_t *arena, const char *code);

// The end of the string or character literal whose opening quote is at `quote`.
const char *source_skip_literal(const char *text, const char *quote);
