// The field tables, set out for people to read.
#pragma once

#include "models/field.h"
#include "sim/reference/page.h"

typedef struct {
    const char *name;
    const char *title;
    // With `only`, prints just the entry of that name, and returns whether there is one.
    bool (*print)(page_t *page, const char *only);
} topic_t;

// Ends with an empty row.
extern const topic_t reference_topics[];

void reference_print_fields(page_t *page, const field_t *fields);
