// Ends a message about an unknown name with the nearest known ones, and the list of them all.
#pragma once

#include <stddef.h>

#include "sim/base/problem.h"

// Initialise with `{.wanted = name}`.
typedef struct {
    const char *wanted;
    const char *listed_by; // optional: a command that shows them all, so a long list can be cut
    size_t count, unlisted_count;
    struct {
        char name[128];
        size_t distance;
    } near[3]; // the nearest first; of equals, the one that was offered first
    size_t near_count;
    char listing[1200];
    size_t opening_length; // of the listing's first few names
} choices_t;

// Offers a name as a suggestion, and lists it.
void choices_add(choices_t *choices, const char *name);

// Whether it is the wanted name. Any other is added.
bool choices_match(choices_t *choices, const char *name);

// Offers a name as a suggestion only, for names that are too many to list.
void choices_add_unlisted(choices_t *choices, const char *name);

// Suggests a name however it is spelt, as if it were so many letters from the wanted one.
void choices_suggest(choices_t *choices, const char *name, size_t distance);

// Appends `; did you mean "x"? Allowed: x, y`. Where that is not every name, it suggests up to
// three. Returns false, for `return choices_explain(...)`.
bool choices_explain(const choices_t *choices, problem_t *problem);

// Sets the message, and explains.
#define CHOICES_FAIL(choices, problem, ...)                                                        \
    (problem_set(problem, __VA_ARGS__), choices_explain(choices, problem))
