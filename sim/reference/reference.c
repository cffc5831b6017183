#include "sim/reference/reference.h"

#include <string.h>

#include "sim/scenario/fields.h"

static const char *describe_default(arena_t *arena, const field_t *field)
{
    if (field->required) {
        return "required";
    }
    if (field->kind == FIELD_TEXT || field->kind == FIELD_PIN || isnan(field->fallback) ||
        (field->kind == FIELD_NESTED && !field->varies) || fabs(field->fallback) == MAX_LEVEL ||
        (field_has_range(field) && field->fallback < field->min)) {
        return "";
    }
    if (field->kind == FIELD_FLAG) {
        return field->fallback != 0 ? "true" : "false";
    }
    return field->choices ? field->choices[(int)field->fallback]
                          : arena_printf(arena, "%.8g", field->fallback);
}

static void print_field(page_t *page, const field_t *field)
{
    PAGE_ROW(page, field->name, field_summarise(field).text, describe_default(page->arena, field),
             field->help);
}

void reference_print_fields(page_t *page, const field_t *fields)
{
    PAGE_ROW(page, "Key", "Takes", "Default", "Meaning");
    for (const field_t *field = fields; field->name; field++) {
        print_field(page, field);
    }
    page_end_table(page);
}

void reference_print_quantities(page_t *page, const quantities_t *quantities, const json_t *preset,
                                const char *section)
{
    page_heading(page, 3, section,
                 "each value is also a signal; the preset gives a block or a draw to those "
                 "without a default");
    field_t *keys = quantities_keys(page->arena, quantities, section);
    const char *group = NULL;
    PAGE_ROW(page, "Key", "Takes", "Default", "Meaning");
    for (field_t *key = keys; key->name; key++) {
        const quantity_t *quantity =
            quantities_find(quantities, arena_printf(page->arena, "%s.%s", section, key->name));
        if (quantity && (!group || strcmp(group, quantity->group) != 0)) {
            group = quantity->group;
            page_end_table(page);
            page_heading(page, 4, group, NULL);
            PAGE_ROW(page, "Key", "Takes", "Default", "Meaning");
        }
        json_t *given = json_member(json_member(preset, section), key->name);
        key->fallback = field_plain_number(key, given);
        print_field(page, key);
    }
    page_end_table(page);
}

// Either list may be NULL. A table without rows is not printed.
static void print_outputs(page_t *page, const output_t *outputs, const signal_t *signals)
{
    static const char *const kinds[] = {
        [SIGNAL_LEVEL] = "level", [SIGNAL_SWITCH] = "on/off", [SIGNAL_EVENT] = "events"};
    PAGE_ROW(page, "Further output", "Kind", "Unit", "Meaning");
    for (const output_t *output = outputs; output && output->name; output++) {
        PAGE_ROW(page, output->name, kinds[output->kind], output->unit ? output->unit : "",
                 output->help);
    }
    page_end_table(page);
    PAGE_ROW(page, "Signal", "Unit", "Meaning");
    for (const signal_t *signal = signals; signal && signal->name; signal++) {
        PAGE_ROW(page, *signal->name ? signal->name : "(its own name)", signal->unit, signal->help);
    }
    page_end_table(page);
}

static bool print_kind(page_t *page, const char *only, const kind_t *kind)
{
    if (only && strcmp(only, kind->name) != 0) {
        return false;
    }
    page_heading(page, 3, kind->name, kind->help);
    reference_print_fields(page, kind->fields);
    print_outputs(page, kind->more_outputs, kind->signals);
    return true;
}

bool reference_print_topic(page_t *page, const topic_t *topic, const char *only)
{
    family_t family = family_of(topic->family);
    bool found =
        family.common && print_kind(page, only,
                                    &(kind_t){arena_printf(page->arena, "every %s", family.name),
                                              .fields = family.common});
    for (const kind_t *kind = family.kinds; kind->name; kind++) {
        found |= print_kind(page, only, kind);
    }
    return found;
}

const topic_t reference_topics[] = {
    {"fields", "Scenario keys", FAMILY_OBJECTS},
    {"blocks", "Blocks", FAMILY_BLOCKS},
    {"parts", "Parts", FAMILY_PARTS},
    {"map-keys", "Keys of register maps", FAMILY_MAPS},
    {"probes", "Probes", FAMILY_PROBES},
    {"actions", "Actions", FAMILY_ACTIONS},
    {"checks", "Checks", FAMILY_CHECKS},
    {"trial-keys", "Keys of trials", FAMILY_TRIALS},
    {0},
};
