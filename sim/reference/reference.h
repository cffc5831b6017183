// The field tables, set out for people to read.
#pragma once

#include "sim/reference/family.h"
#include "sim/reference/page.h"
#include "sim/scenario/quantities.h"

typedef struct {
    const char *name;
    const char *title;
    family_id_t family;
} topic_t;

// Ends with an empty row.
extern const topic_t reference_topics[];

// With `only`, prints just the entry of that name, and returns whether there is one.
bool reference_print_topic(page_t *page, const topic_t *topic, const char *only);

void reference_print_fields(page_t *page, const field_t *fields);

// The keys of a section, by group, each with the number that the preset gives it.
void reference_print_quantities(page_t *page, const quantities_t *quantities, const json_t *preset,
                                const char *section);
