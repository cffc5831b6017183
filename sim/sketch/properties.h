// Reads the settings files of the IDEs, PlatformIO and make, each into flat keys and values. A line
// that makes no sense is skipped, and nothing is ever run.
#pragma once

#include "sim/sketch/list.h"

// Initialise with the arena alone. A key may come several times.
typedef struct {
    arena_t *arena;
    list_t keys, values;
} properties_t;

void properties_set(properties_t *properties, const char *key, const char *value);

// The last value of the key, or NULL.
const char *properties_get(const properties_t *properties, const char *key);
list_t properties_get_all(const properties_t *properties, const char *key);

// Adds those of `from` whose keys start with `prefix`, without it.
void properties_add_under(properties_t *properties, const properties_t *from, const char *prefix);

// In each of these, `text` may be NULL.

// Arduino's key=value.
void properties_read(properties_t *properties, const char *text);

// Keys are "section.key". Each section also has the key "section." with no value.
void properties_read_ini(properties_t *properties, const char *text);

// YAML in block style. Keys are "outer.inner", and a list repeats its key.
void properties_read_yaml(properties_t *properties, const char *text);

// The assignments that stand outside conditions.
void properties_read_makefile(properties_t *properties, const char *text);

// Replaces each {key}, or with `needs_dollar` each ${key} and $(key), by its value or by nothing.
const char *properties_expand(const properties_t *properties, const char *text, bool needs_dollar);
