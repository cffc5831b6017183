#include "sim/scenario/fields.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/choices.h"
#include "sim/base/file.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"
#include "sim/scenario/sources.h"

#define MAX_TYPES 128

field_summary_t field_summarise(const field_t *field)
{
    static const char *const nouns[] = {
        [FIELD_NUMBER] = "a number",
        [FIELD_INTEGER] = "a whole number",
        [FIELD_FLAG] = "true or false",
        [FIELD_CHOICE] = "one of",
        [FIELD_TEXT] = "text",
        [FIELD_PIN] = "the name of a pin",
        [FIELD_SOURCE] = "a source",
        [FIELD_SOURCES] = "a list of sources",
        [FIELD_EVENTS] = "a signal with events",
        [FIELD_VALUES] = "a signal with values, or a source",
        [FIELD_LINES] = "a signal with text",
        [FIELD_NESTED] = "",
    };
    problem_t text;
    bool names_numbers = field->choices && field->kind != FIELD_CHOICE;
    problem_set(&text, "%s%s", field->varies ? "a number, a field or a table" : nouns[field->kind],
                names_numbers ? " for one of" : "");
    for (size_t i = 0; field->choices && field->choices[i]; i++) {
        problem_append(&text, "%s %s", i ? "," : "", field->choices[i]);
    }
    if (field->is_on_off) {
        problem_append(&text, " that is on (true, 1) or off (false, 0)");
    } else if (names_numbers) {
        problem_append(&text, ", by name or counted from 0");
    } else if (field_has_range(field)) {
        int digits = field->kind == FIELD_INTEGER ? 16 : 8;
        problem_append(&text, " from %.*g to %.*g", digits, field->min, digits, field->max);
    }
    if (field->unit && *field->unit) {
        problem_append(&text, " (%s)", field->unit);
    }
    field_summary_t summary;
    snprintf(summary.text, sizeof summary.text, "%.399s", text.message);
    return summary;
}

bool fields_expect_kind(const json_t *member, json_kind_t kind, problem_t *problem)
{
    return !member || member->kind == kind ||
           JSON_MISMATCH(problem, member,
                         kind == JSON_ARRAY ? "a list in [ ]" : "an object in { }");
}

bool fields_check_port(const loader_t *loader, const json_t *object)
{
    const json_t *port = json_member(object, "port");
    int count = mcu_serial_port_count(loader->scope->node->mcu);
    if (port && json_member(object, "pin")) {
        return JSON_FAIL(loader->problem, port,
                         "give either a USART's \"port\" or a \"pin\", not both");
    }
    return !port || port->number < count ||
           JSON_FAIL(loader->problem, port, "the chip has %d serial port%s, counted from 0", count,
                     count == 1 ? "" : "s");
}

bool fields_expect_list(const json_t *member, size_t most, const char *items, problem_t *problem)
{
    return fields_expect_kind(member, JSON_ARRAY, problem) &&
           (json_count(member) <= most ||
            JSON_FAIL(problem, member, "lists more than %zu %s", most, items));
}

const field_t *fields_find(const field_t *fields, const char *key)
{
    while (fields && fields->name && strcmp(fields->name, key) != 0) {
        fields++;
    }
    return fields && fields->name ? fields : NULL;
}

static void offer_keys(const field_t *fields, choices_t *choices)
{
    for (const field_t *field = fields; field && field->name; field++) {
        choices_add(choices, field->name);
    }
}

bool fields_check_keys(const json_t *object, const field_t *fields, const field_t *more,
                       problem_t *problem)
{
    return fields_check_keys_listed_by(object, fields, more, NULL, problem);
}

bool fields_check_keys_listed_by(const json_t *object, const field_t *fields, const field_t *more,
                                 const char *command, problem_t *problem)
{
    if (!fields_expect_kind(object, JSON_OBJECT, problem)) {
        return false;
    }
    JSON_FOR_EACH (member, object) {
        if (!fields_find(fields, member->key) && !fields_find(more, member->key)) {
            choices_t choices = {.wanted = member->key, .listed_by = command};
            offer_keys(fields, &choices);
            offer_keys(more, &choices);
            CHOICES_FAIL(&choices, problem, "unknown key");
            return json_blame(problem, member);
        }
    }
    return true;
}

bool field_check_number(const field_t *field, const json_t *value, problem_t *problem)
{
    field_t plain = *field;
    plain.kind = field->kind == FIELD_INTEGER ? FIELD_INTEGER : FIELD_NUMBER;
    plain.is_on_off = false;
    double number = value->number;
    bool must_be_whole = plain.kind == FIELD_INTEGER || field->choices;
    if (value->kind != JSON_NUMBER || (must_be_whole && number != floor(number))) {
        return JSON_MISMATCH(problem, value, field_summarise(&plain).text);
    }
    if (!field_has_range(field)) {
        plain.min = -MAX_LEVEL;
        plain.max = MAX_LEVEL;
    }
    return (number >= plain.min && number <= plain.max) ||
           JSON_FAIL(problem, value, "%.15g is out of range. Allowed: %s", number,
                     field_summarise(&plain).text);
}

static int choose(const json_t *value, const char *const *choices, const char *listed_by,
                  problem_t *problem)
{
    if (value->kind != JSON_STRING) {
        field_t field = {.kind = FIELD_CHOICE, .choices = choices};
        json_mismatch(problem, value, field_summarise(&field).text);
        return -1;
    }
    for (int i = 0; choices[i]; i++) {
        if (strcmp(choices[i], value->text) == 0) {
            return i;
        }
    }
    choices_t offered = {.wanted = value->text, .listed_by = listed_by};
    for (int i = 0; choices[i]; i++) {
        choices_add(&offered, choices[i]);
    }
    CHOICES_FAIL(&offered, problem, "\"%s\" is unknown", value->text);
    json_blame(problem, value);
    return -1;
}

int fields_choose(const json_t *value, const char *const *choices, problem_t *problem)
{
    return choose(value, choices, NULL, problem);
}

bool field_take_as_number(const field_t *field, json_t *value, problem_t *problem)
{
    if (value && value->kind == JSON_STRING && field->choices) {
        value->number = fields_choose(value, field->choices, problem);
        value->kind = JSON_NUMBER;
        return value->number >= 0;
    }
    if (value && value->kind == JSON_BOOL && field->is_on_off) {
        value->kind = JSON_NUMBER;
    }
    return true;
}

void field_take_hex(json_t *value)
{
    const char *text = value->kind == JSON_STRING ? value->text : "";
    if (strncasecmp(text, "0x", 2) == 0 && text[2] &&
        !text[2 + strspn(text + 2, "0123456789abcdefABCDEF")]) {
        value->kind = JSON_NUMBER;
        value->number = strtod(text, NULL);
        value->text = NULL;
    }
}

double field_plain_number(const field_t *field, const json_t *value)
{
    if (!value) {
        return field->fallback;
    }
    json_t plain = *value;
    problem_t ignored;
    bool is_plain = field_take_as_number(field, &plain, &ignored) &&
                    (plain.kind == JSON_NUMBER || plain.kind == JSON_BOOL);
    return is_plain ? plain.number : NAN;
}

int fields_choose_kind(const json_t *object, const char *key, const char *const *kinds,
                       problem_t *problem)
{
    if (!fields_expect_kind(object, JSON_OBJECT, problem)) {
        return -1;
    }
    const json_t *kind = json_member(object, key);
    if (kind) {
        return choose(kind, kinds, "vitalrig list", problem);
    }
    JSON_FOR_EACH (member, object) {
        choices_t choices = {.wanted = member->key};
        choices_add_unlisted(&choices, key);
        if (choices.near_count > 0) {
            problem_set(problem, "unknown key; did you mean \"%s\"?", key);
            json_blame(problem, member);
            return -1;
        }
    }
    field_t field = {.kind = FIELD_CHOICE, .choices = kinds};
    problem_set(problem, "\"%s\" is missing: %s", key, field_summarise(&field).text);
    json_blame(problem, object);
    return -1;
}

const void *fields_choose_type(const json_t *object, const char *key, const void *const *types,
                               problem_t *problem)
{
    const char *names[MAX_TYPES + 1] = {0};
    for (size_t i = 0; i < MAX_TYPES && types[i]; i++) {
        names[i] = *(const char *const *)types[i];
    }
    int index = fields_choose_kind(object, key, names, problem);
    return index < 0 ? NULL : types[index];
}

static bool read_source_list(loader_t *loader, const field_t *field, const json_t *value,
                             source_list_t *list, const char *owner)
{
    if (value->kind != JSON_ARRAY || !value->first) {
        return JSON_MISMATCH(loader->problem, value, "a list of sources in [ ]");
    }
    if (!fields_expect_list(value, MAX_LISTED_SOURCES, "sources", loader->problem)) {
        return false;
    }
    field_t item_field = *field;
    item_field.kind = FIELD_SOURCE;
    JSON_FOR_EACH (item, value) {
        const char *name = arena_printf(loader->arena, "%s[%zu]", owner, list->count);
        list->signals[list->count] = source_read(loader, &item_field, item, name);
        if (list->signals[list->count++] == NO_SIGNAL) {
            return false;
        }
    }
    return true;
}

static void store_number(const field_t *field, double number, void *place)
{
    if (field->kind == FIELD_INTEGER) {
        *(int64_t *)place = (int64_t)number;
    } else {
        *(double *)place = number;
    }
}

static const char *stream_name(loader_t *loader, const char *owner, const field_t *field)
{
    return arena_printf(loader->arena, "%s.%s", owner, field->name);
}

static bool store_value(loader_t *loader, const field_t *field, const json_t *value, void *place,
                        const char *owner)
{
    problem_t *problem = loader->problem;
    switch (field->kind) {
    case FIELD_NUMBER:
    case FIELD_INTEGER:
        if (field->kind == FIELD_INTEGER) {
            field_take_hex((json_t *)value);
        }
        if (!field_check_number(field, value, problem)) {
            return false;
        }
        store_number(field, value->number, place);
        return true;
    case FIELD_FLAG:
        *(bool *)place = value->number != 0;
        return value->kind == JSON_BOOL || JSON_MISMATCH(problem, value, "true or false");
    case FIELD_CHOICE:
        *(int *)place = fields_choose(value, field->choices, problem);
        return *(int *)place >= 0;
    case FIELD_TEXT:
        *(const char **)place = value->text;
        if (field->is_path && value->kind == JSON_STRING) {
            *(const char **)place = path_beside(loader->arena, value->file, value->text);
            document_note_input(loader->documents, *(const char **)place);
        }
        return value->kind == JSON_STRING || JSON_MISMATCH(problem, value, "text in quotes");
    case FIELD_PIN:
        if (value->kind != JSON_STRING) {
            return JSON_MISMATCH(problem, value, field_summarise(field).text);
        }
        *(int *)place = names_find_pin(loader, value->text, value);
        return *(int *)place != MCU_NO_PIN;
    case FIELD_SOURCES:
        return read_source_list(loader, field, value, place, stream_name(loader, owner, field));
    case FIELD_NESTED:
        return true;
    default:
        *(signal_id_t *)place =
            source_read(loader, field, value, stream_name(loader, owner, field));
        return *(signal_id_t *)place != NO_SIGNAL;
    }
}

static void store_default(loader_t *loader, const field_t *field, void *place)
{
    switch (field->kind) {
    case FIELD_NUMBER:
    case FIELD_INTEGER:
        store_number(field, field->fallback, place);
        break;
    case FIELD_FLAG:
        *(bool *)place = field->fallback != 0;
        break;
    case FIELD_CHOICE:
        *(int *)place = isnan(field->fallback) ? *(int *)place : (int)field->fallback;
        break;
    case FIELD_PIN:
        *(int *)place = MCU_NO_PIN;
        break;
    case FIELD_TEXT:
    case FIELD_SOURCES:
    case FIELD_NESTED:
        break;
    default:
        *(signal_id_t *)place =
            isnan(field->fallback)
                ? NO_SIGNAL
                : timeline_add_constant(loader->timeline, field->fallback, field->unit);
    }
}

bool fields_store(loader_t *loader, const json_t *object, const field_t *fields, void *settings,
                  const char *owner)
{
    for (const field_t *field = fields; field->name; field++) {
        const json_t *value = json_member(object, field->name);
        void *place = (char *)settings + field->offset;
        bool is_unwired = value && field->kind == FIELD_PIN && !field->required &&
                          fields_is_removed(loader, value);
        if (value && !is_unwired) {
            if (!store_value(loader, field, value, place, owner)) {
                return false;
            }
        } else if (field->required) {
            field_summary_t summary = field_summarise(field);
            return JSON_FAIL(loader->problem, object, "\"%s\" is missing: %s%s%s", field->name,
                             field->help, *summary.text ? "; " : "", summary.text);
        } else {
            store_default(loader, field, place);
        }
    }
    return true;
}

bool fields_read(loader_t *loader, const json_t *object, const field_t *fields, void *settings,
                 const char *owner)
{
    return fields_check_keys(object, fields, NULL, loader->problem) &&
           fields_store(loader, object, fields, settings, owner);
}

bool fields_is_removed(loader_t *loader, const json_t *member)
{
    if (member->kind == JSON_NULL && !member->has_replaced) {
        warnings_add(loader->warnings, "%s: this null removes nothing; is the name misspelt?",
                     json_place(loader->arena, member));
    }
    return member->kind == JSON_NULL;
}

bool fields_read_each(loader_t *loader, const json_t *object,
                      bool (*read_member)(loader_t *, const json_t *))
{
    if (!fields_expect_kind(object, JSON_OBJECT, loader->problem)) {
        return false;
    }
    JSON_FOR_EACH (member, object) {
        if (!fields_is_removed(loader, member) && !read_member(loader, member)) {
            return false;
        }
    }
    return true;
}

bool fields_read_plain(arena_t *arena, const json_t *object, const field_t *fields, void *settings,
                       problem_t *problem)
{
    return fields_read(&(loader_t){arena, .problem = problem}, object, fields, settings, "");
}
