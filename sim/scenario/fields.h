// Reads JSON objects into settings structs, as their field tables say.
#pragma once

#include "sim/scenario/scope.h"

// NULL if the table, which may be NULL too, has no such key.
const field_t *fields_find(const field_t *fields, const char *key);

// Refuses a value that is not an object, and any key that is in neither table. `more` may be NULL.
bool fields_check_keys(const json_t *object, const field_t *fields, const field_t *more,
                       problem_t *problem);

// The same for a long table: an error gives a few keys, and the command that shows them all.
bool fields_check_keys_listed_by(const json_t *object, const field_t *fields, const field_t *more,
                                 const char *command, problem_t *problem);

// Stores each field, or its default. `owner` names the random streams of sources that are given
// in place, so it must not depend on which file they were written in.
bool fields_store(loader_t *loader, const json_t *object, const field_t *fields, void *settings,
                  const char *owner);

// Both of the above.
bool fields_read(loader_t *loader, const json_t *object, const field_t *fields, void *settings,
                 const char *owner);

// The same for a table that names no signal and no pin, and so needs no run.
bool fields_read_plain(arena_t *arena, const json_t *object, const field_t *fields, void *settings,
                       problem_t *problem);

// Refuses a value that is not a number in the field's range.
bool field_check_number(const field_t *field, const json_t *value, problem_t *problem);

// Turns true, false or a choice's name into its number, where the field takes them. `value` may be
// NULL.
bool field_take_as_number(const field_t *field, json_t *value, problem_t *problem);

// JSON has no hexadecimal, so this turns text such as "0x3C" into its number.
void field_take_hex(json_t *value);

// NaN unless the value is a number, a flag or the name of a choice. NULL gives the default.
double field_plain_number(const field_t *field, const json_t *value);

// The index of the value in `choices`, which ends with NULL. -1 on failure.
int fields_choose(const json_t *value, const char *const *choices, problem_t *problem);

// For an object whose `key` says which table applies to it: the index of that key's value in
// `kinds`, which ends with NULL. -1 on failure.
int fields_choose_kind(const json_t *object, const char *key, const char *const *kinds,
                       problem_t *problem);

// The same for a catalog of types, each of which begins with its name. NULL on failure.
const void *fields_choose_type(const json_t *object, const char *key, const void *const *types,
                               problem_t *problem);

// What a field accepts, such as "a number from 30 to 700 (1/min)".
typedef struct {
    char text[400];
} field_summary_t;
field_summary_t field_summarise(const field_t *field);

// Refuses the object's "port" if the chip has no such USART.
bool fields_check_port(const loader_t *loader, const json_t *object);

// Refuses a member that is there but is not a list of at most so many `items`.
bool fields_expect_list(const json_t *member, size_t most, const char *items, problem_t *problem);

// Refuses a member that is there but is not an object, or not a list.
bool fields_expect_kind(const json_t *member, json_kind_t kind, problem_t *problem);

// Whether the member is a null, by which an extending file takes it away. Warns if there was
// nothing of that name to take.
bool fields_is_removed(loader_t *loader, const json_t *member);

// Reads the members of an object that may be missing, but not those that have been removed.
bool fields_read_each(loader_t *loader, const json_t *object,
                      bool (*read_member)(loader_t *, const json_t *));
