#include "sim/scenario/firmware.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/document/library.h"
#include "sim/document/merge.h"
#include "sim/image/load.h"
#include "sim/run/variable.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/setting_notes.h"
#include "sim/sketch/project.h"
#include "sim/sketch/sketch.h"

// In the order of variable_type_t.
const char *const variable_types[] = {"auto", "unsigned", "signed", "float", NULL};

const field_t firmware_fields[] = {
    {NESTED_FIELD("file"), .required = true,
     .help = "a built-in name, or the path of an .elf, a .hex, a sketch or a project"},
    {NESTED_FIELD("set"),
     .help = "variables and their values, written after C start-up and before main()"},
    {NESTED_FIELD("millis_wraps_at_s"),
     .help = "a sketch's millis() and micros() start so late that both wrap at this time"},
    {NESTED_FIELD("libraries"),
     .help = "for a sketch: folders of libraries, which come before all others"},
    {FIELD(sketch_t, fqbn, TEXT),
     .help = "for a sketch: Arduino's name for the board, if not the usual"},
    {0},
};

typedef struct {
    double value;
    int type;
} typed_value_t;

const field_t typed_value_fields[] = {
    {FIELD(typed_value_t, value, NUMBER), .required = true, .help = "the value"},
    {FIELD(typed_value_t, type, CHOICE), .choices = variable_types,
     .help = "for an image without debug information"},
    {0},
};

static bool read_libraries(loader_t *loader, const json_t *list, sketch_t *sketch)
{
    if (!fields_expect_list(list, MAX_GIVEN_LIBRARY_FOLDERS, "folders", loader->problem)) {
        return false;
    }
    JSON_FOR_EACH (item, list) {
        const char *folder = item->text ? path_beside(loader->arena, item->file, item->text) : NULL;
        if (!folder || !path_is_folder(folder)) {
            return JSON_MISMATCH(loader->problem, item, "the path of a folder");
        }
        sketch->libraries[sketch->library_count++] = folder;
    }
    return true;
}

static const char *build_sketch(loader_t *loader, sketch_t *sketch, const board_t *board)
{
    sketch->clock_hz = (uint32_t)board->clock_hz;
    sketch->chip = board->mcu;
    return loader->sketches
               ? sketch_build_once(loader->sketches, sketch, loader->warnings, loader->problem)
               : sketch_build(loader->arena, sketch, loader->warnings, loader->problem);
}

bool firmware_load(loader_t *loader, json_t *firmware, const board_t *board)
{
    document_expand_short_form(loader->arena, firmware);
    if (firmware->kind != JSON_OBJECT) {
        return JSON_MISMATCH(loader->problem, firmware, "a built-in name, a path or an object");
    }
    sketch_t sketch = {0};
    if (!fields_read(loader, firmware, firmware_fields, &sketch, "") ||
        !read_libraries(loader, json_member(firmware, "libraries"), &sketch)) {
        return false;
    }
    const json_t *file = json_member(firmware, "file");
    const char *path = library_resolve(loader->arena, loader->documents->library,
                                       &firmware_collection, file, loader->problem);
    if (!path) {
        return false;
    }
    path = project_locate(loader->arena, path, loader->problem);
    if (!path) {
        return json_blame(loader->problem, file);
    }
    document_note_input(loader->documents, path);
    if (project_kind_of(path) != PROJECT_IMAGE) {
        sketch.path = path;
        path = build_sketch(loader, &sketch, board);
    }
    loader->scope->image = path ? image_load(loader->arena, path, loader->problem) : NULL;
    return loader->scope->image || json_blame(loader->problem, file);
}

static bool explain_unknown(loader_t *loader, const char *name, const json_t *place)
{
    const image_t *image = loader->scope->image;
    if (image->variable_count == 0) {
        return JSON_FAIL(loader->problem, place, "%s names no variables; use the unstripped .elf",
                         image->path);
    }
    const field_t *notes = setting_notes_read(loader->arena, image);
    choices_t choices = {.wanted = name};
    for (const field_t *note = notes; note->name; note++) {
        choices_add(&choices, note->name);
    }
    for (size_t i = 0; i < image->variable_count; i++) {
        const image_variable_t *variable = &image->variables[i];
        if (variable->type != VARIABLE_AGGREGATE && variable->name[0] != '_') {
            (notes->name ? choices_add_unlisted : choices_add)(&choices, variable->name);
        }
    }
    CHOICES_FAIL(&choices, loader->problem, "the firmware has no variable \"%s\"", name);
    if (choices.near_count == 0) {
        problem_append(loader->problem, ". The compiler may remove one that is not volatile");
    }
    return json_blame(loader->problem, place);
}

static bool find_by_name(loader_t *loader, const char *name, const json_t *place,
                         image_variable_t *variable)
{
    size_t found = 0;
    for (size_t i = 0; i < loader->scope->image->variable_count; i++) {
        if (strcmp(loader->scope->image->variables[i].name, name) == 0) {
            *variable = loader->scope->image->variables[i];
            found++;
        }
    }
    if (found > 1) {
        return JSON_FAIL(loader->problem, place,
                         "the firmware has %zu static variables called \"%s\"; rename one", found,
                         name);
    }
    return found == 1 || explain_unknown(loader, name, place);
}

// Leaves the type unknown if neither the user nor the image gives it.
static bool find_number(loader_t *loader, const char *name, int type, const json_t *place,
                        image_variable_t *variable)
{
    if (!find_by_name(loader, name, place, variable)) {
        return false;
    }
    unsigned size = variable->size;
    if (variable->type == VARIABLE_AGGREGATE || size == 0 || size > MAX_VARIABLE_SIZE) {
        return JSON_FAIL(loader->problem, place,
                         "\"%s\" is %u bytes of array or struct, not a number", name, size);
    }
    if (type != VARIABLE_UNKNOWN) {
        variable->type = (variable_type_t)type;
    }
    return variable->type != VARIABLE_FLOAT || size == sizeof(float) ||
           JSON_FAIL(loader->problem, place, "\"%s\" has %u bytes, but a float has 4", name, size);
}

static void assume_type(loader_t *loader, image_variable_t *variable, variable_type_t type,
                        const json_t *place)
{
    variable->type = type;
    warnings_add(loader->warnings,
                 "%s: the image does not tell the type of \"%s\", so it is taken as %s. Compile "
                 "with -g, or give \"type\"",
                 json_place(loader->arena, place), variable->name, variable_types[type]);
}

bool firmware_find_variable(loader_t *loader, const char *name, int type, const json_t *place,
                            image_variable_t *variable)
{
    if (!find_number(loader, name, type, place, variable)) {
        return false;
    }
    if (variable->type == VARIABLE_UNKNOWN) {
        assume_type(loader, variable, VARIABLE_UNSIGNED, place);
    }
    return true;
}

// Signed and unsigned store a value alike, so only four bytes, which may be a float, draw a
// warning.
static void infer_type(loader_t *loader, image_variable_t *variable, double value,
                       const json_t *place)
{
    variable->type = value < 0 ? VARIABLE_SIGNED : VARIABLE_UNSIGNED;
    if (variable->size == sizeof(float)) {
        assume_type(loader, variable, value == floor(value) ? variable->type : VARIABLE_FLOAT,
                    place);
    }
}

static bool apply_setting(loader_t *loader, const json_t *setting, const field_t *notes)
{
    if (setting->kind == JSON_ARRAY ||
        (setting->first && !json_member(setting, "value") && !json_member(setting, "type"))) {
        return JSON_FAIL(loader->problem, setting,
                         "only a whole variable can be set, not a member or an element");
    }
    typed_value_t typed = {.value = setting->number};
    const json_t *number = setting;
    if (setting->kind == JSON_OBJECT) {
        if (!fields_read(loader, setting, typed_value_fields, &typed, "")) {
            return false;
        }
        number = json_member(setting, "value");
    } else if (setting->kind != JSON_NUMBER && setting->kind != JSON_BOOL) {
        return JSON_MISMATCH(loader->problem, setting, "a number, true or false");
    }

    image_variable_t variable = {0};
    if (!find_number(loader, setting->key, typed.type, setting, &variable)) {
        return false;
    }
    json_t as_number = *number;
    as_number.kind = JSON_NUMBER;
    const field_t *note = fields_find(notes, setting->key);
    if (note && !field_check_number(note, &as_number, loader->problem)) {
        return false;
    }
    if (variable.type == VARIABLE_UNKNOWN) {
        infer_type(loader, &variable, typed.value, setting);
    }
    uint8_t bytes[MAX_VARIABLE_SIZE];
    if (!variable_encode(&variable, typed.value, bytes, loader->problem)) {
        return json_blame(loader->problem, number);
    }
    node_preset_variable(loader->scope->node, &variable, bytes);
    return true;
}

bool firmware_apply_settings(loader_t *loader, const json_t *firmware)
{
    const json_t *settings = json_member(firmware, "set");
    if (!fields_expect_kind(settings, JSON_OBJECT, loader->problem)) {
        return false;
    }
    const field_t *notes = setting_notes_read(loader->arena, loader->scope->image);
    JSON_FOR_EACH (setting, settings) {
        if (fields_is_removed(loader, setting)) {
            continue;
        }
        if (!apply_setting(loader, setting, notes)) {
            return false;
        }
        if (!image_function_named(loader->scope->image, "main")) {
            return JSON_FAIL(loader->problem, setting, "the image has no main() to set it before");
        }
    }
    return true;
}
