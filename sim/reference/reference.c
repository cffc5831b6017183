#include "sim/reference/reference.h"

#include <string.h>

#include "models/catalog.h"
#include "models/sources/profile.h"
#include "sim/parts/catalog.h"
#include "sim/scenario/action.h"
#include "sim/scenario/board.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/firmware.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/part.h"
#include "sim/scenario/probe.h"
#include "sim/scenario/recording.h"
#include "sim/scenario/scenario.h"
#include "sim/scenario/sources.h"
#include "sim/scenario/view.h"

static const char *describe_default(arena_t *arena, const field_t *field)
{
    if (field->required) {
        return "required";
    }
    if (field->kind == FIELD_TEXT || field->kind == FIELD_PIN || field->kind == FIELD_NESTED ||
        isnan(field->fallback)) {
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

static bool print_entry(page_t *page, const char *only, const char *name, const char *help,
                        const field_t *fields)
{
    if (only && strcmp(only, name) != 0) {
        return false;
    }
    page_heading(page, 3, name, help);
    reference_print_fields(page, fields);
    return true;
}

static bool print_scenario(page_t *page, const char *only)
{
    const struct {
        const char *name;
        const char *help;
        const field_t *fields;
    } entries[] = {
        {"scenario", "the top level of a file", scenario_fields},
        {"declare", "the quantities of the subject and the environment", declare_fields},
        {"declaration", "one of those", declaration_fields},
        {"caution", "the `caution` of a declaration", caution_fields},
        {"node", "one of the `nodes`", node_fields},
        {"board", "a chip, and what is around it", board_fields},
        {"firmware", "the long form", firmware_fields},
        {"typed value", "the long form of a value in `set`", typed_value_fields},
        {"view", "the lanes of the viewer and of the HTML report", view_fields},
        {"profile", profile_block.help, profile_block.fields},
        {"change", "one of a profile's `changes`", profile_change_fields},
        {"draw", "a number that the seed draws", draw_fields},
        {"recording", "a source, a truth or events from a file", recording_fields},
    };
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        found |= print_entry(page, only, entries[i].name, entries[i].help, entries[i].fields);
    }
    return found;
}

static void print_more_outputs(page_t *page, const output_t *outputs)
{
    static const char *const kinds[] = {
        [OUTPUT_LEVEL] = "level", [OUTPUT_SWITCH] = "on/off", [OUTPUT_EVENTS] = "events"};
    PAGE_ROW(page, "Further output", "Kind", "Unit", "Meaning");
    for (const output_t *output = outputs; output->name; output++) {
        PAGE_ROW(page, output->name, kinds[output->kind], output->unit ? output->unit : "",
                 output->help);
    }
    page_end_table(page);
}

static bool print_blocks(page_t *page, const char *only)
{
    bool found = print_entry(page, only, "every block", NULL, block_fields);
    for (const block_type_t *const *type = block_catalog; *type; type++) {
        bool is_printed = print_entry(page, only, (*type)->name, (*type)->help, (*type)->fields);
        if (is_printed && (*type)->more_outputs) {
            print_more_outputs(page, (*type)->more_outputs);
        }
        found |= is_printed;
    }
    return found;
}

static void print_outputs(page_t *page, const signal_t *outputs)
{
    PAGE_ROW(page, "Signal", "Unit", "Meaning");
    for (const signal_t *output = outputs; output->name; output++) {
        PAGE_ROW(page, *output->name ? output->name : "(its own name)", output->unit, output->help);
    }
    page_end_table(page);
}

static bool print_parts(page_t *page, const char *only)
{
    bool found = print_entry(page, only, "every part", NULL, part_fields);
    for (const part_type_t *const *type = part_catalog; *type; type++) {
        if (print_entry(page, only, (*type)->name, (*type)->help, (*type)->fields)) {
            print_outputs(page, (*type)->outputs);
            found = true;
        }
    }
    return found;
}

static bool print_probes(page_t *page, const char *only)
{
    bool found = false;
    for (const probe_kind_t *kind = probe_kinds; kind->name; kind++) {
        found |= print_entry(page, only, kind->name, kind->help, kind->fields);
    }
    return found;
}

static bool print_actions(page_t *page, const char *only)
{
    bool found = print_entry(page, only, "every action", NULL, action_fields);
    for (const action_kind_t *kind = action_kinds; kind->name; kind++) {
        found |= print_entry(page, only, kind->name, kind->help, kind->fields);
    }
    return found;
}

static bool print_checks(page_t *page, const char *only)
{
    bool found = print_entry(page, only, "every check", NULL, check_fields);
    for (const check_type_t *const *type = check_types; *type; type++) {
        found |= print_entry(page, only, (*type)->name, (*type)->help, (*type)->fields);
    }
    return found;
}

const topic_t reference_topics[] = {
    {"fields", "Scenario keys", print_scenario, .has_quantities = true},
    {"blocks", "Blocks", .print = print_blocks},
    {"parts", "Parts", .print = print_parts},
    {"probes", "Probes", .print = print_probes},
    {"actions", "Actions", .print = print_actions},
    {"checks", "Checks", .print = print_checks},
    {0},
};
