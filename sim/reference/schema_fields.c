#include "sim/reference/schema_fields.h"

#include <string.h>

#include "sim/base/problem.h"
#include "sim/base/text.h"
#include "sim/scenario/fields.h"

#define LIST_OF(schema) "'type': 'array', 'items': " schema
// A null takes away what a base has under that name.
#define BY_NAME(schema)                                                                            \
    "'type': 'object', 'additionalProperties': {'if': {'type': 'null'}, 'else': " schema "}"
#define TEXT "{'type': 'string'}"
#define WHOLE "'type': ['integer', 'string'], 'pattern': '^0[xX][0-9a-fA-F]+$'"
#define BITS "'type': ['integer', 'string'], 'pattern': '^[0-9]+(:[0-9]+)?$'"
#define COLUMN "'type': ['string', 'integer'], 'minimum': 1"

// What the tables leave to their readers, by key.
static const struct {
    const char *key;
    const char *keywords;
} nested_shapes[] = {
    {"format", "'const': 1"},
    {"extends", "'type': ['string', 'array'], 'items': {'type': 'string'}"},
    {"board", "'if': " TEXT ", 'then': " REF("board_name") ", 'else': " REF("board")},
    {"firmware", "'if': " TEXT ", 'then': " REF("firmware_name") ", 'else': " REF("firmware")},
    {"load", BY_NAME(TEXT)},
    {"nodes", "'if': {'type': 'array'}, 'then': {'items': " REF(
                  "listed_node") "}, 'else': {" BY_NAME(REF("node")) "}"},
    {"subject", "'type': 'object'"}, // its keys depend on what the file declares
    {"environment", "'type': 'object'"},
    {"declare", IS_A("declare")},
    {"groups", LIST_OF(TEXT)},
    {"range", LIST_OF("{'type': 'number'}") ", 'minItems': 2, 'maxItems': 2"},
    {"choices", LIST_OF(TEXT) ", 'minItems': 2"},
    {"default", "'type': ['number', 'boolean', 'string']"},
    {"lanes_if_set", LIST_OF(TEXT)},
    {"caution", IS_A("caution")},
    {"actions", LIST_OF(REF("action"))},
    {"expect", LIST_OF(REF("check"))},
    {"view", IS_A("view")},
    {"preset", IS_A("preset_name")},
    {"default_preset", IS_A("preset_name")},
    {"pin_names", BY_NAME(TEXT)},
    {"blocks", BY_NAME(REF("source_object"))},
    {"parts", BY_NAME(REF("part"))},
    {"banks", BY_NAME("{" LIST_OF(TEXT) "}")},
    {"pins", BY_NAME(REF("source"))},
    {"probes", BY_NAME(REF("probe"))},
    {"file", IS_A("firmware_name")},
    {"set", BY_NAME(REF("setting"))},
    {"libraries", LIST_OF(TEXT)},
    {"lanes", LIST_OF(REF("signal_names"))},
    {"displays", IS_A("signal_names")},
    {"changes", LIST_OF(REF("change"))},
    {"start", "'type': ['number', 'boolean', 'string']"},
    {"to", "'type': ['number', 'boolean', 'string']"},
    {"draw", LIST_OF("{'type': ['number', 'boolean', 'string']}") ", 'minItems': 2"},
    {"at_pct", LIST_OF("{'type': 'number', 'minimum': 0, 'maximum': 100}")},
    {"channel", COLUMN},
    {"time", COLUMN},
    {"map", "'if': " TEXT ", 'then': " REF("map_name") ", 'else': " REF("map")},
    {"twi", IS_A("map.twi")},
    {"spi", IS_A("map.spi")},
    {"sampling", IS_A("map.sampling")},
    {"pin", IS_A("map.pin")},
    {"inputs", BY_NAME(REF("map.input"))},
    {"tables", BY_NAME(REF("map.value"))},
    {"registers", BY_NAME(REF("map.register"))},
    {"fields",
     BY_NAME("{'if': {'type': 'object'}, 'then': " REF("map.field") ", 'else': {" BITS "}}")},
    {"bits", BITS},
    {"addresses", LIST_OF("{" WHOLE ", 'minimum': 1, 'maximum': 127}") ", 'minItems': 1"},
    {"modes", LIST_OF("{'enum': [0, 1, 2, 3]}") ", 'minItems': 1, 'maxItems': 2"},
    {"writable", "'if': {'type': 'boolean'}, 'else': {" WHOLE "}"},
    {"source", IS_A("source")},
    {"no_reading", LIST_OF("{'type': 'number'}")},
    {"values", LIST_OF(REF("map.value"))},
    {"millis_wraps_at_s", "'type': 'number', 'exclusiveMinimum': 0"},
    {"scenario", IS_A("scenario")},
    {"cases", LIST_OF(REF("trial.case"))},
    {"figures", LIST_OF(REF("trial.figure"))},
    {"judges", LIST_OF(TEXT)},
    {"needs", LIST_OF(TEXT)},
    {"type", "'type': 'string'"},
    {"check", "'type': 'string'"},
    {"action", "'type': 'string'"},
};

static const char *const shapes[] = {
    [FIELD_NUMBER] = "'type': 'number'", [FIELD_INTEGER] = WHOLE,
    [FIELD_FLAG] = "'type': 'boolean'",  [FIELD_CHOICE] = "'type': 'string'",
    [FIELD_TEXT] = "'type': 'string'",   [FIELD_PIN] = "'type': 'string'",
    [FIELD_SOURCE] = IS_A("source"),     [FIELD_SOURCES] = LIST_OF(REF("source")) ", 'minItems': 1",
    [FIELD_EVENTS] = IS_A("events"),     [FIELD_VALUES] = IS_A("source"),
    [FIELD_LINES] = "'type': 'string'",  [FIELD_NESTED] = NULL,
};

void schema_put(FILE *stream, const char *format, ...)
{
    char text[2048] = "";
    va_list arguments;
    va_start(arguments, format);
    text_append(text, sizeof text, format, arguments);
    va_end(arguments);
    for (const char *at = text; *at; at++) {
        fputc(*at == '\'' ? '"' : *at, stream);
    }
}

void schema_put_texts(FILE *stream, const char *const *texts)
{
    fputc('[', stream);
    for (size_t i = 0; texts[i]; i++) {
        fputs(i ? ", " : "", stream);
        write_json_string(stream, texts[i]);
    }
    fputc(']', stream);
}

static const char *shape_of(const field_t *field)
{
    if (field->varies) {
        return IS_A("map.value");
    }
    for (size_t i = 0; field->kind == FIELD_NESTED && i < COUNT_OF(nested_shapes); i++) {
        if (strcmp(nested_shapes[i].key, field->name) == 0) {
            return nested_shapes[i].keywords;
        }
    }
    if (field->is_on_off) {
        return field->kind == FIELD_SOURCES ? LIST_OF(REF("on_off")) : IS_A("on_off");
    }
    return shapes[field->kind];
}

static void put_default(FILE *stream, const field_t *field)
{
    if (field->required || isnan(field->fallback) || field->kind == FIELD_SOURCES ||
        (field_has_range(field) && field->fallback < field->min)) {
        return;
    }
    if (field->kind == FIELD_FLAG || field->is_on_off) {
        schema_put(stream, ", 'default': %s", field->fallback != 0 ? "true" : "false");
    } else if (field->choices) {
        schema_put(stream, ", 'default': '%s'", field->choices[(int)field->fallback]);
    } else if (field->kind == FIELD_NUMBER || field->kind == FIELD_INTEGER ||
               field->kind == FIELD_SOURCE) {
        schema_put(stream, ", 'default': %.15g", field->fallback);
    }
}

static void put_range(FILE *stream, const field_t *field)
{
    int digits = field->kind == FIELD_INTEGER ? 16 : 15;
    schema_put(stream, "'minimum': %.*g, 'maximum': %.*g", digits, field->min, digits, field->max);
}

void schema_put_notes(FILE *stream, const field_t *field)
{
    field_summary_t summary = field_summarise(field);
    problem_t description;
    problem_set(&description, "%s%s%s", field->help ? field->help : "",
                *summary.text ? "\nTakes " : "", summary.text);
    schema_put(stream, "'description': ");
    write_json_string(stream, description.message);
    put_default(stream, field);
    if (field_has_range(field)) {
        fputs(", ", stream);
        put_range(stream, field);
    }
}

// The range of a source also bounds the values of a profile in its place.
static void put_profile_range(FILE *stream, const field_t *field)
{
    schema_put(stream, ", 'properties': {'start': {");
    put_range(stream, field);
    schema_put(stream, "}, 'changes': {'items': {'properties': {'to': {");
    put_range(stream, field);
    fputs("}}}}}", stream);
}

static void put_property(FILE *stream, const field_t *field)
{
    schema_put(stream, "\n      '%s': {", field->name);
    schema_put_notes(stream, field);
    if (shape_of(field)) {
        schema_put(stream, ", %s", shape_of(field));
    }
    if (field->choices) {
        schema_put(stream, ", '%s': ", field->kind == FIELD_CHOICE ? "enum" : "examples");
        schema_put_texts(stream, field->choices);
    }
    if (field->kind == FIELD_SOURCE && field_has_range(field)) {
        put_profile_range(stream, field);
    }
    fputc('}', stream);
}

void schema_put_object(FILE *stream, const field_t *fields, const field_t *more)
{
    const field_t *tables[] = {fields, more};
    const char *separator = "";
    schema_put(stream, "'type': 'object', 'additionalProperties': false, 'properties': {");
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const field_t *field = tables[i]; field && field->name; field++, separator = ",") {
            fputs(separator, stream);
            put_property(stream, field);
        }
    }
    fputc('}', stream);
}

void schema_put_required(FILE *stream, const field_t *fields, const field_t *more)
{
    const field_t *tables[] = {fields, more};
    const char *separator = "";
    schema_put(stream, ", 'required': [");
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const field_t *field = tables[i]; field && field->name; field++) {
            if (field->required) {
                schema_put(stream, "%s'%s'", separator, field->name);
                separator = ", ";
            }
        }
    }
    fputc(']', stream);
}
