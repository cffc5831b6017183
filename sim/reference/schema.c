// A file may lie over another, which a schema cannot see. So only the items of lists, which replace
// and never merge, have required keys; and an object without its "type" may have any type's keys.
#include "sim/reference/schema.h"

#include <string.h>

#include "models/sources/profile.h"
#include "sim/base/text.h"
#include "sim/document/built_in.h"
#include "sim/document/library.h"
#include "sim/image/load.h"
#include "sim/reference/family.h"
#include "sim/reference/schema_fields.h"
#include "sim/scenario/board.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/firmware.h"
#include "sim/scenario/map_keys.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/quantities.h"
#include "sim/scenario/recording.h"
#include "sim/scenario/scenario.h"
#include "sim/scenario/setting_notes.h"
#include "sim/scenario/sources.h"
#include "sim/scenario/view.h"

#define ANY_KEY "'patternProperties': {'.': {}}"

static const field_t editor_fields[] = {
    {.name = "$schema", .kind = FIELD_TEXT, .help = "where an editor finds this schema"},
    {0},
};

static const field_t listed_node_fields[] = {
    {.name = "name", .kind = FIELD_TEXT, .required = true, .help = "the node's name"},
    {0},
};

static void begin_definition(FILE *stream, const char *name)
{
    schema_put(stream, ",\n    '%s': {", name);
}

static void define(FILE *stream, const char *name, const char *keywords)
{
    begin_definition(stream, name);
    schema_put(stream, "%s}", keywords);
}

// Leaves the definition open.
static void begin_object(FILE *stream, const char *name, const field_t *fields, const field_t *more)
{
    begin_definition(stream, name);
    schema_put_object(stream, fields, more);
}

static void define_object(FILE *stream, const char *name, const field_t *fields,
                          const field_t *more)
{
    begin_object(stream, name, fields, more);
    fputc('}', stream);
}

// Each key of any kind, with the kinds that have it. Its value is for the rig to check.
static void put_keys_of_any(FILE *stream, const kind_t *kinds)
{
    const char *separator = "";
    schema_put(stream, "'type': 'object', 'additionalProperties': false, 'properties': {");
    for (const kind_t *kind = kinds; kind->name; kind++) {
        for (const field_t *field = kind->fields; field->name; field++) {
            const kind_t *owner = kinds;
            while (!fields_find(owner->fields, field->name)) {
                owner++;
            }
            if (owner != kind) {
                continue;
            }
            schema_put(stream, "%s\n      '%s': {'description': 'a key of %s", separator,
                       field->name, kind->name);
            while ((++owner)->name) {
                fprintf(stream, fields_find(owner->fields, field->name) ? ", %s" : "", owner->name);
            }
            schema_put(stream, "'}");
            separator = ",";
        }
    }
    fputc('}', stream);
}

static void put_kind_names(FILE *stream, const family_t *family)
{
    const char *names[MAX_KINDS + 1] = {0};
    const char *helps[MAX_KINDS + 1] = {0};
    for (size_t i = 0; family->kinds[i].name; i++) {
        names[i] = family->kinds[i].name;
        helps[i] = family->kinds[i].help;
    }
    schema_put(stream, "'properties': {'%s': {'enum': ", family->key);
    schema_put_texts(stream, names);
    schema_put(stream, ", 'enumDescriptions': ");
    schema_put_texts(stream, helps);
    fputs("}}", stream);
}

static void define_family(FILE *stream, arena_t *arena, family_id_t id)
{
    family_t family = family_of(id);
    const char *key = family.key;
    kind_t *kind = family.kinds;
    bool has_open = false;
    for (; kind->name; kind++) {
        begin_object(stream, arena_printf(arena, "%s.%s", family.name, kind->name), family.common,
                     kind->fields);
        if (family.is_in_list) {
            schema_put_required(stream, family.common, kind->fields);
        }
        schema_put(stream, "%s}", kind->is_open ? ", " ANY_KEY : "");
        has_open |= kind->is_open;
    }
    begin_definition(stream, family.name);
    schema_put(stream, "'type': 'object', ");
    put_kind_names(stream, &family);
    schema_put(stream, ", 'if': {'required': ['%s']}, 'then': {'allOf': [", key);
    for (const kind_t *each = family.kinds; each->name; each++) {
        schema_put(stream,
                   "%s\n      {'if': {'properties': {'%s': {'const': '%s'}}}, "
                   "'then': " REF("%s.%s") "}",
                   each == family.kinds ? "" : ",", key, each->name, family.name, each->name);
    }
    schema_put(stream, "]}, 'else': {");
    if (family.is_in_list) {
        schema_put(stream, "'required': ['%s']", key);
    } else {
        *kind = (kind_t){"any type", .fields = family.common};
        put_keys_of_any(stream, family.kinds);
        schema_put(stream, "%s", has_open ? ", " ANY_KEY : "");
    }
    fputs("}}", stream);
}

// A probe's kind is one of its keys.
static void define_probe(FILE *stream)
{
    family_t family = family_of(FAMILY_PROBES);
    const kind_t *kinds = family.kinds;
    begin_definition(stream, "probe");
    put_keys_of_any(stream, kinds);
    schema_put(stream, ", 'dependencies': {");
    for (const kind_t *kind = kinds; kind->name; kind++) {
        schema_put(stream, "%s\n      '%s': {", kind == kinds ? "" : ",", kind->name);
        if (strcmp(kind->name, "pin") == 0) { // a key of serial probes too
            schema_put(stream, "'if': {'required': ['serial']}, 'else': {");
        }
        schema_put_object(stream, kind->fields, NULL);
        fputs(strcmp(kind->name, "pin") == 0 ? "}" : "", stream);
        fputc('}', stream);
    }
    fputs("}}", stream);
}

// The values of a profile may be true, false or a name, where it stands for a switch or a choice.
static const field_t *with_on_off(arena_t *arena, const field_t *fields, const char *key)
{
    size_t count = 0;
    while (fields[count].name) {
        count++;
    }
    field_t *copy = ARENA_ARRAY(arena, field_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        copy[i] = fields[i];
        copy[i].kind = strcmp(fields[i].name, key) == 0 ? FIELD_NESTED : fields[i].kind;
    }
    return copy;
}

static void define_sources(FILE *stream, arena_t *arena)
{
    define_object(stream, "profile", with_on_off(arena, profile_block.fields, "start"), NULL);
    define_object(stream, "draw", draw_fields, NULL);
    define_object(stream, "recording", recording_fields, NULL);
    begin_object(stream, "change", with_on_off(arena, profile_change_fields, "to"), NULL);
    schema_put_required(stream, profile_change_fields, NULL);
    fputc('}', stream);

    begin_definition(stream, "source_object");
    schema_put(stream, "'if': {'required': ['type']}, 'then': " REF("block") ", 'else': {");
    schema_put(stream, "'anyOf': [" REF("block") ", " REF("profile") ", ");
    schema_put(stream, REF("draw") ", " REF("recording") "]}}");
#define OR_OBJECT(types)                                                                           \
    "'type': [" types ", 'object'], 'if': {'type': 'object'}, 'then': " REF("source_object")
    define(stream, "source", OR_OBJECT("'number', 'string'"));
    define(stream, "on_off", OR_OBJECT("'boolean', 'number', 'string'"));
    define(stream, "events", OR_OBJECT("'string'"));
}

// Any path will do too, so the built-in names are only examples.
static void define_name(FILE *stream, arena_t *arena, const char *library,
                        const collection_t *collection)
{
    begin_definition(stream, arena_printf(arena, "%s_name", collection->noun));
    schema_put(stream, "'type': 'string', 'examples': ");
    schema_put_texts(stream, library_names(arena, library, collection));
    fputc('}', stream);
}

static void define_scenario(FILE *stream, arena_t *arena, const char *library)
{
    begin_object(stream, "scenario", scenario_fields, editor_fields);
    schema_put(stream, ",\n      'allOf': [{'properties': {'extends': {'examples': ");
    schema_put_texts(stream, built_in_names(arena, library));
    schema_put(stream, "}}},\n      {'if': " REF("all_built_in") ", ");
    schema_put(stream, "'then': " REF("sections") ", 'else': " REF("open_sections"));
    // A file with checks is meant to run.
    schema_put(stream,
               "}],\n      'if': {'required': ['expect'], 'not': {'required': ['extends']}}, "
               "'then': {'required': ['duration_s']}}");
}

static void define_board(FILE *stream, arena_t *arena, const char *library)
{
    const char *chips[MAX_KINDS + 1] = {0};
    for (size_t i = 0; i < MAX_KINDS && mcu_chip_name(i); i++) {
        chips[i] = mcu_chip_name(i);
    }
    begin_object(stream, "board", board_fields, editor_fields);
    schema_put(stream, ",\n      'allOf': [{'properties': {'extends': {'examples': ");
    schema_put_texts(stream, library_names(arena, library, &board_collection));
    schema_put(stream, "}, 'mcu': {'enum': ");
    schema_put_texts(stream, chips);
    fputs("}}}]}", stream);
}

static void define_map(FILE *stream)
{
    family_t family = family_of(FAMILY_MAPS);
    for (const kind_t *kind = family.kinds; kind->name; kind++) {
        const field_t *more = kind->fields == map_register_fields ? map_field_fields : NULL;
        define_object(stream, kind->name, kind->fields,
                      kind->fields == map_fields ? editor_fields : more);
    }
    define(stream, "map.value",
           "'if': {'type': 'object'}, 'then': " REF(
               "map.table") ", 'else': {'type': ['number', 'boolean', 'string']}");
}

static void define_trial(FILE *stream)
{
    family_t family = family_of(FAMILY_TRIALS);
    for (const kind_t *kind = family.kinds; kind->name; kind++) {
        define_object(stream, kind->name, kind->fields,
                      kind == family.kinds ? editor_fields : NULL);
    }
}

// With the settings that each built-in image declares.
static bool define_firmware(FILE *stream, arena_t *arena, const char *library, problem_t *problem)
{
    define_object(stream, "typed_value", typed_value_fields, NULL);
    define(stream, "setting",
           "'if': {'type': 'object'}, 'then': " REF(
               "typed_value") ", 'else': {'type': ['number', 'boolean']}");
    begin_object(stream, "firmware", firmware_fields, NULL);
    schema_put(stream, ", 'allOf': [{}");
    for (const char **name = library_names(arena, library, &firmware_collection); *name; name++) {
        const char *path = library_path(arena, library, &firmware_collection, *name);
        const image_t *image = image_load(arena, path, problem);
        if (!image) {
            return false;
        }
        schema_put(stream,
                   ",\n      {'if': {'required': ['file'], 'properties': {'file': {'const': ");
        write_json_string(stream, *name);
        schema_put(stream, "}}}, 'then': {'properties': {'set': {'properties': {");
        const field_t *settings = setting_notes_read(arena, image);
        for (const field_t *setting = settings; setting->name; setting++) {
            schema_put(stream, "%s\n      '%s': {", setting == settings ? "" : ",", setting->name);
            schema_put_notes(stream, setting);
            fputc('}', stream);
        }
        fputs("}}}}}", stream);
    }
    fputs("]}", stream);
    return true;
}

static void define_declarations(FILE *stream)
{
    define_object(stream, "caution", caution_fields, NULL);
    define_object(stream, "declaration", declaration_fields, NULL);
    // A null takes away what an earlier file declared, so the rig checks an object that has one.
    define(stream, "declarations",
           "'additionalProperties': {'if': {'additionalProperties': {'not': {'type': 'null'}}}, "
           "'then': " REF("declaration") "}");
    begin_object(stream, "declare", declare_fields, NULL);
    schema_put(stream, ", 'allOf': [{'properties': {'subject': " REF("declarations") ", ");
    schema_put(stream, "'environment': " REF("declarations") "}}]}");
}

// `prefix` chooses between the closed and the open sections.
static void define_sections_of(FILE *stream, arena_t *arena, const char *prefix)
{
    begin_definition(stream, arena_printf(arena, "%ssections", prefix));
    schema_put(stream, "'properties': {'subject': " REF("%ssubject") ", ", prefix);
    schema_put(stream, "'environment': " REF("%senvironment") ", ", prefix);
    schema_put(stream, "'nodes': {'items': " REF("%ssections") ", ", prefix);
    schema_put(stream, "'additionalProperties': " REF("%ssections") "}}}", prefix);
}

// A file that has "declare", or names a file of the user's, may have other keys and ranges than
// the built-in ones. Its sections are open: they take any key, and check no range.
static bool define_sections(FILE *stream, arena_t *arena, const char *library, problem_t *problem)
{
    document_reader_t documents = {.arena = arena, .library = library};
    const quantities_t *quantities = quantities_read(&documents, NULL, problem);
    if (!quantities) {
        return false;
    }
    for (const char *const *section = document_sections; *section; section++) {
        field_t *keys = quantities_keys(arena, quantities, *section);
        define_object(stream, *section, keys, NULL);
        for (field_t *key = keys; key->name; key++) {
            key->min = key->max = 0;
        }
        begin_object(stream, arena_printf(arena, "open_%s", *section), keys, NULL);
        schema_put(stream, ", 'patternProperties': {'.': " REF("on_off") "}}");
    }
    define_sections_of(stream, arena, "");
    define_sections_of(stream, arena, "open_");
    define(stream, "no_file",
           "'not': {'type': 'string', 'pattern': '[.]'}, 'items': " REF("no_file"));
    begin_definition(stream, "all_built_in");
    schema_put(stream, "'allOf': [" REF("no_file") "], ");
    schema_put(stream, "'properties': {'declare': false, 'extends': " REF("no_file") ", ");
    schema_put(stream, "'preset': " REF("no_file") ", 'default_preset': " REF("no_file") ", ");
    schema_put(stream, "'subject': " REF("all_built_in") ", 'board': " REF("all_built_in") ", ");
    schema_put(stream, "'nodes': {'items': " REF("all_built_in") ", ");
    schema_put(stream, "'additionalProperties': " REF("all_built_in") "}}}");
    return true;
}

static void put_has_any(FILE *stream, const char *const *keys)
{
    schema_put(stream, "'anyOf': [");
    for (size_t i = 0; keys[i]; i++) {
        schema_put(stream, "%s{'required': ['%s']}", i ? ", " : "", keys[i]);
    }
    fputc(']', stream);
}

static void put_top_level(FILE *stream)
{
    schema_put(stream, "  '$schema': 'http://json-schema.org/draft-07/schema#',\n"
                       "  'title': 'A vitalrig scenario, board, preset, register map or trial',\n"
                       "  'if': {");
    put_has_any(stream, document_board_keys);
    schema_put(stream, ", 'not': {");
    put_has_any(stream, document_scenario_keys);
    schema_put(stream, "}},\n  'then': " REF("board") ",\n  'else': {'if': {");
    put_has_any(stream, document_map_keys);
    schema_put(stream, "}, 'then': " REF("map") ", 'else': {'if': {");
    put_has_any(stream, document_trial_keys);
    schema_put(stream, "}, 'then': " REF("trial") ", 'else': " REF("scenario") "}},\n");
}

bool schema_write(FILE *stream, arena_t *arena, const char *library, problem_t *problem)
{
    fputs("{\n", stream);
    put_top_level(stream);
    schema_put(stream, "  'definitions': {\n"
                       "    'signal_names': {'type': ['string', 'array'], "
                       "'items': {'type': 'string'}}");
    define_scenario(stream, arena, library);
    define_declarations(stream);
    define_object(stream, "view", view_fields, NULL);
    define_object(stream, "node", node_fields, NULL);
    begin_object(stream, "listed_node", listed_node_fields, node_fields);
    schema_put_required(stream, listed_node_fields, node_fields);
    fputc('}', stream);
    define_board(stream, arena, library);
    define_name(stream, arena, library, &board_collection);
    define_name(stream, arena, library, &firmware_collection);
    define_name(stream, arena, library, &preset_collection);
    define_name(stream, arena, library, &map_collection);
    define_map(stream);
    define_trial(stream);
    define_sources(stream, arena);
    define_family(stream, arena, FAMILY_BLOCKS);
    define_family(stream, arena, FAMILY_PARTS);
    define_family(stream, arena, FAMILY_CHECKS);
    define_family(stream, arena, FAMILY_ACTIONS);
    define_probe(stream);
    bool ok = define_sections(stream, arena, library, problem) &&
              define_firmware(stream, arena, library, problem);
    fputs("\n  }\n}\n", stream);
    return ok;
}
