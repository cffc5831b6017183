// The quantities of the subject and the environment, as "declare" describes them. The default
// preset declares the built-in ones, and any other file may add to them or change them.
#pragma once

#include "models/field.h"
#include "sim/document/document.h"

typedef enum {
    QUANTITY_VITAL_SIGN,
    QUANTITY_WAVEFORM,    // a vital sign that a sensor picks up
    QUANTITY_TIMING,      // one that says when or how often the body beats or breathes
    QUANTITY_DISTURBANCE, // no sign of life
} quantity_role_t;

// A warning for when a quantity may exceed a level, while another is a block of some type.
typedef struct {
    double above;
    const char *other, *is, *text;
} caution_t;

// `declaration_fields` explains the members that have the names of its keys.
typedef struct {
    const char *section; // "subject" or "environment"
    const char *name;    // of its signal: SECTION.KEY
    const json_t *json;  // the declaration
    field_t field;       // its key and what it takes; the fallback is NaN without a default
    const char *group;
    size_t rank; // of that group, from 0
    int role;
    const char *scaled_by, *offset_by, *paused_by, *rate_of, *output_of, *logged_with;
    double dead_level;
    bool lane_if_read;
    caution_t caution; // its text is NULL if there is none
} quantity_t;

// In the order of their declarations, the subject's first. That is also the order of their signals.
typedef struct quantities {
    quantity_t *items;
    size_t count, group_count;
} quantities_t;

#define QUANTITIES_FOR_EACH(quantity, quantities)                                                  \
    for (const quantity_t *(quantity) = (quantities)->items;                                       \
         (quantity) < (quantities)->items + (quantities)->count; (quantity)++)

extern const field_t declare_fields[], declaration_fields[], caution_fields[];

// Reads the "declare" of a scenario or node, laid over the default preset's. With NULL in their
// place, it gives the built-in quantities. Returns NULL on failure.
const quantities_t *quantities_read(document_reader_t *documents, const json_t *scenario,
                                    problem_t *problem);

// By the name of its signal; NULL if there is none.
const quantity_t *quantities_find(const quantities_t *quantities, const char *name);

// The keys that a section takes, by group.
field_t *quantities_keys(arena_t *arena, const quantities_t *quantities, const char *section);
