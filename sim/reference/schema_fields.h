// Field tables as pieces of a JSON Schema.
#pragma once

#include <stdio.h>

#include "models/field.h"

// In the text of a schema, single quotes stand for double ones.
#define REF(name) "{'$ref': '#/definitions/" name "'}"
#define IS_A(name) "'allOf': [" REF(name) "]"

// A format for text of a schema. What it inserts must hold no quotes of its own.
void schema_put(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));

// A list in [ ]. `texts` ends with NULL.
void schema_put_texts(FILE *stream, const char *const *texts);

// The keywords of a field that do not depend on its kind: description, range and default.
void schema_put_notes(FILE *stream, const field_t *field);

// The keywords of an object that has these keys and no others. `more` may be NULL.
void schema_put_object(FILE *stream, const field_t *fields, const field_t *more);

// The keyword that follows them, for an object that no other file can complete.
void schema_put_required(FILE *stream, const field_t *fields, const field_t *more);
