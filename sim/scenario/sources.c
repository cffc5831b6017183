#include "sim/scenario/sources.h"

#include <string.h>

#include "models/catalog.h"
#include "models/random.h"
#include "models/sources/profile.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"
#include "sim/scenario/outputs.h"
#include "sim/scenario/pitfalls.h"
#include "sim/scenario/recording.h"

// Inputs are read by recursion, so this bounds the stack.
#define MAX_SOURCE_DEPTH 1024

typedef struct {
    const char *unit;
} block_header_t;

const field_t block_fields[] = {
    {NESTED_FIELD("type"), .required = true, .help = "the kind of block"},
    {FIELD(block_header_t, unit, TEXT), .help = "the unit of its output, if not the usual one"},
    {0},
};

static signal_id_t add_block(loader_t *loader, block_t block, signal_t output, const char *name)
{
    if (block.min == block.max) {
        block.min = -MAX_LEVEL;
        block.max = MAX_LEVEL;
    }
    output.kind = block.type->kind;
    block.output = timeline_add_signal(loader->timeline, output);
    outputs_add(loader, block.type, name);
    timeline_add_block(loader->timeline, block);
    return block.output;
}

static const block_type_t *follower_for(const field_t *field)
{
    if (field->kind == FIELD_EVENTS) {
        return &event_follower_block;
    }
    return field->is_on_off ? &switch_follower_block : &follower_block;
}

signal_id_t source_follow(loader_t *loader, const field_t *field, follower_t settings,
                          const char *place)
{
    follower_t *follower = ARENA_NEW(loader->arena, follower_t);
    *follower = settings;
    block_t block = {
        .type = follower_for(field),
        .settings = follower,
        .min = field->min,
        .max = field->max,
        .place = place,
    };
    return add_block(loader, block, (signal_t){.unit = field->unit, .help = field->help}, "");
}

static bool read_change(loader_t *loader, const field_t *field, const json_t *object,
                        double earliest_s, profile_change_t *change)
{
    problem_t *problem = loader->problem;
    if (!field_take_as_number(field, json_member(object, "to"), problem) ||
        !fields_read(loader, object, profile_change_fields, change, "") ||
        !field_check_number(field, json_member(object, "to"), problem)) {
        return false;
    }
    if (change->from_s < earliest_s) {
        return JSON_FAIL(problem, json_member(object, "from_s"),
                         "%g is before the change above ends. Allowed: %g or later", change->from_s,
                         earliest_s);
    }
    if (change->to_s < change->from_s) {
        return JSON_FAIL(problem, json_member(object, "to_s"),
                         "%g is before from_s. Allowed: %g or later", change->to_s, change->from_s);
    }
    if (change->curve == CURVE_STEP || field->choices) { // nothing lies between two choices
        change->curve = CURVE_STEP;
        change->to_s = change->from_s;
    } else if (field->is_on_off && change->to_s > change->from_s && !json_member(object, "curve")) {
        warnings_add(loader->warnings,
                     "%s: this is on or off, so it switches half way to \"to_s\" and stays so. For "
                     "an episode, give two changes with \"curve\": \"step\"",
                     json_place(loader->arena, object));
    }
    return !isnan(change->to_s) ||
           JSON_FAIL(problem, object, "\"to_s\" is missing; only a \"step\" curve needs none");
}

static signal_id_t read_profile(loader_t *loader, const field_t *field, const json_t *object)
{
    profile_t *profile = ARENA_NEW(loader->arena, profile_t);
    const json_t *list = json_member(object, "changes");
    if (!field_take_as_number(field, json_member(object, "start"), loader->problem) ||
        !fields_read(loader, object, profile_block.fields, profile, "") ||
        !field_check_number(field, json_member(object, "start"), loader->problem) ||
        !fields_expect_kind(list, JSON_ARRAY, loader->problem)) {
        return NO_SIGNAL;
    }
    profile_change_t *changes = ARENA_ARRAY(loader->arena, profile_change_t, json_count(list));
    profile->changes = changes;
    double earliest_s = 0;
    JSON_FOR_EACH (item, list) {
        profile_change_t *change = &changes[profile->change_count++];
        if (!read_change(loader, field, item, earliest_s, change)) {
            return NO_SIGNAL;
        }
        earliest_s = change->to_s;
    }
    block_t block = {&profile_block, profile, .place = json_place(loader->arena, object)};
    return add_block(loader, block, (signal_t){.unit = field->unit}, "");
}

static signal_id_t read_recording(loader_t *loader, const field_t *field, const json_t *object)
{
    block_t block;
    signal_t output = {0};
    bool is_read = recording_read_block(loader, field, object, &block, &output.unit);
    return is_read ? add_block(loader, block, output, "") : NO_SIGNAL;
}

// Any key of a recording will do, so that one with a misspelt "recording" gets the right errors.
static bool is_recording(const json_t *value)
{
    for (const field_t *field = recording_fields; field->name; field++) {
        if (json_member(value, field->name)) {
            return json_member(value, "recording") || !json_member(value, "start");
        }
    }
    return false;
}

static const char *output_unit(loader_t *loader, const block_type_t *type, const void *settings)
{
    if (type->unit) {
        return type->unit;
    }
    // A list of sources also starts with the id of one.
    const signal_id_t *first_input = (const void *)((const char *)settings + type->fields->offset);
    return timeline_signal(loader->timeline, *first_input)->unit;
}

static double number_in(const void *settings, const field_t *field)
{
    return *(const double *)((const char *)settings + field->offset);
}

static bool settings_agree(const block_type_t *type, const void *settings, const json_t *object,
                           problem_t *problem)
{
    for (const field_t *field = type->fields; field->name; field++) {
        if (field->below && number_in(settings, field) >=
                                number_in(settings, fields_find(type->fields, field->below))) {
            return JSON_FAIL(problem, object, "%s must be below %s", field->name, field->below);
        }
    }
    const char *objection = type->objection ? type->objection(settings) : NULL;
    return !objection || JSON_FAIL(problem, object, "%s", objection);
}

signal_id_t source_read_block(loader_t *loader, const json_t *object, const char *name)
{
    if (json_member(object, "recording") && !json_member(object, "type")) {
        return read_recording(loader, &(field_t){.kind = FIELD_SOURCE}, object);
    }
    const block_type_t *type =
        fields_choose_type(object, "type", (const void *const *)block_catalog, loader->problem);
    if (!type) {
        return NO_SIGNAL;
    }
    block_header_t header = {0};
    void *settings = arena_alloc(loader->arena, type->settings_size);
    if (!fields_check_keys(object, block_fields, type->fields, loader->problem) ||
        !fields_store(loader, object, block_fields, &header, name) ||
        !fields_store(loader, object, type->fields, settings, name) ||
        !names_check_room(loader, object) ||
        !settings_agree(type, settings, object, loader->problem)) {
        return NO_SIGNAL;
    }
    block_t block = {type, settings,
                     .seed = random_stream(loader->seed, names_scoped(loader, name)),
                     .place = json_place(loader->arena, object)};
    const char *unit = header.unit ? header.unit : output_unit(loader, type, settings);
    return add_block(loader, block, (signal_t){.unit = unit, .help = type->help}, name);
}

static signal_id_t read_any(loader_t *loader, const field_t *field, const json_t *value,
                            const char *name)
{
    problem_t *problem = loader->problem;
    bool wants_level = field->kind == FIELD_SOURCE || field->kind == FIELD_VALUES;
    if (!names_check_room(loader, value)) {
        return NO_SIGNAL;
    }
    if (loader->source_depth > MAX_SOURCE_DEPTH) {
        problem_set(problem, "lies at the end of a chain of more than %d sources",
                    MAX_SOURCE_DEPTH);
        json_blame(problem, value);
    } else if (value->kind == JSON_STRING && field->choices && !strchr(value->text, '.')) {
        int index = fields_choose(value, field->choices, problem);
        return index < 0 ? NO_SIGNAL : timeline_add_constant(loader->timeline, index, field->unit);
    } else if (json_member(value, "draw") && wants_level) {
        double number = draw_read(loader, field, value, name);
        return isnan(number) ? NO_SIGNAL
                             : timeline_add_constant(loader->timeline, number, field->unit);
    } else if (value->kind == JSON_STRING) {
        return names_find(loader, value->text, value);
    } else if (json_member(value, "type")) {
        return source_read_block(loader, value, name);
    } else if (is_recording(value) && field->kind != FIELD_LINES) {
        return read_recording(loader, field, value);
    } else if (value->kind == JSON_OBJECT && wants_level) {
        return read_profile(loader, field, value);
    } else if (value->kind == JSON_BOOL && field->is_on_off) {
        return timeline_add_constant(loader->timeline, value->number != 0, field->unit);
    } else if (value->kind != JSON_NUMBER || !wants_level) {
        json_mismatch(problem, value,
                      wants_level
                          ? "a number, the name of a signal, a profile, a recording or a block"
                          : "the name of a signal");
    } else if (field_check_number(field, value, problem)) {
        return timeline_add_constant(loader->timeline, value->number, field->unit);
    }
    return NO_SIGNAL;
}

static bool suits(const field_t *field, signal_kind_t kind)
{
    switch (field->kind) {
    case FIELD_SOURCE:
        return kind == SIGNAL_LEVEL || kind == SIGNAL_SWITCH;
    case FIELD_VALUES:
        return kind != SIGNAL_EVENT && kind != SIGNAL_TEXT;
    case FIELD_EVENTS:
        return kind != SIGNAL_LEVEL;
    default:
        return kind == SIGNAL_TEXT;
    }
}

static bool check_kind(loader_t *loader, const field_t *field, const json_t *value,
                       signal_kind_t kind)
{
    static const char *const natures[] = {
        [SIGNAL_LEVEL] = "a level, with no events or text",
        [SIGNAL_SWITCH] = "on or off",
        [SIGNAL_VARIABLE] = "a variable of the firmware",
        [SIGNAL_READING] = "a series of readings",
        [SIGNAL_EVENT] = "a series of events, with no values or text",
        [SIGNAL_TEXT] = "text",
    };
    // Blocks see only levels, in which a reading or a line does not show as an event.
    bool is_block_input = loader->building && field->kind == FIELD_EVENTS;
    if (suits(field, kind) && (!is_block_input || kind == SIGNAL_EVENT || kind == SIGNAL_SWITCH)) {
        return true;
    }
    if (field->kind == FIELD_EVENTS && value->text &&
        names_find_any_pin(loader, value->text).node) {
        return JSON_FAIL(loader->problem, value,
                         "\"%s\" is in the board's \"pins\", so it is a voltage, with no events. "
                         "For its edges, give the board a probe with that \"pin\"",
                         value->text);
    }
    return JSON_FAIL(loader->problem, value, "\"%s\" is %s. Allowed here: %s",
                     value->text ? value->text : json_member_text(value, "type"), natures[kind],
                     field->kind == FIELD_SOURCE ? "a level, a pin or a pin probe"
                     : is_block_input            ? "true events, a pin or a pin probe"
                                                 : field_summarise(field).text);
}

static bool stays_in_range(const loader_t *loader, signal_id_t signal, const field_t *field)
{
    const block_t *block = timeline_block_of(loader->timeline, signal);
    if (!field_has_range(field) || !block) {
        return !field_has_range(field);
    }
    return block->type->kind == SIGNAL_SWITCH
               ? field->min <= 0 && field->max >= 1
               : field->min <= block->min && field->max >= block->max;
}

// The edges that another node makes must reach this node's board in time.
static void note_other_node(loader_t *loader, signal_id_t id, const json_t *value)
{
    const char *name = value->text;
    if (name && loader->building && loader->scope->node &&
        timeline_signal(loader->timeline, id)->role == ROLE_PIN) {
        const scope_t *from = names_strip_node(loader, &name);
        if (from != loader->scopes && from != loader->scope) {
            rig_keep_in_lock_step(loader->rig);
        }
    }
}

// Reads a source, and fits its signal to the field: a pin gives volts, and a level stays in range.
static signal_id_t read_and_fit(loader_t *loader, const field_t *field, const json_t *value,
                                const char *name)
{
    signal_id_t id = read_any(loader, field, value, name);
    const signal_t *signal = id == NO_SIGNAL ? NULL : timeline_signal(loader->timeline, id);
    if (!signal || !check_kind(loader, field, value, signal->kind)) {
        return NO_SIGNAL;
    }
    pitfalls_of_truth(loader, value);
    note_other_node(loader, id, value);
    if (field->takes_edges && signal->kind == SIGNAL_SWITCH) {
        if (signal->role == ROLE_PIN) {
            timeline_hide(loader->timeline, id, FROM_EXPORTS);
        }
        return id;
    }
    if (loader->building || field->kind == FIELD_SOURCE) {
        timeline_add_use(loader->timeline, id, USE_FEEDS_BLOCKS);
    }
    if (field->kind != FIELD_SOURCE || (field->is_on_off && signal->kind == SIGNAL_SWITCH)) {
        return id;
    }
    const char *place = json_place(loader->arena, value);
    if (signal->role == ROLE_PIN) {
        signal_id_t high_v = timeline_add_constant(loader->timeline, signal->high_v, "V");
        id = source_follow(loader, &(field_t){.unit = "V"}, (follower_t){id, high_v, NO_SIGNAL},
                           place);
    }
    // Numbers and profiles have been checked already; anything else is checked as it runs.
    bool is_open_ended =
        value->kind == JSON_STRING || json_member(value, "type") || is_recording(value);
    return is_open_ended && !stays_in_range(loader, id, field)
               ? source_follow(loader, field, following(id), place)
               : id;
}

signal_id_t source_read(loader_t *loader, const field_t *field, const json_t *value,
                        const char *name)
{
    loader->source_depth++;
    signal_id_t id = read_and_fit(loader, field, value, name);
    loader->source_depth--;
    if (id != NO_SIGNAL && !loader->building) {
        timeline_add_use(loader->timeline, id, USE_WANTED);
    }
    return id;
}
