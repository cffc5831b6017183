// Numbers that the seed draws, such as those that make up a person.
#pragma once

#include "sim/json/json.h"

#include "models/field.h"

#define MAX_DRAWS 1280

// What a run has drawn, by key. It holds no pointers, so it can be copied between processes.
typedef struct {
    size_t count;
    struct {
        char key[160]; // as a signal's name, such as "subject.heart_rate_bpm"
        double value;
    } items[MAX_DRAWS];
} drawn_t;

extern const field_t draw_fields[];

struct loader;

// Reads an object with the key "draw", for the field and source of this name. NaN on failure.
double draw_read(struct loader *loader, const field_t *field, const json_t *object,
                 const char *name);
