#include "sim/scenario/world.h"

#include <string.h>

#include "sim/document/library.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/names.h"
#include "sim/scenario/outputs.h"
#include "sim/scenario/pitfalls.h"
#include "sim/scenario/sources.h"

// What the body does to a value, whichever source it has.
static const struct {
    const char *value;
    const char *by;
    bool is_added; // or else it scales
} influences[] = {
    {"subject.pulse", "subject.pulse_strength", false},
    {"subject.head_perfusion", "subject.pulse_strength", false},
    {"subject.venous_swing_pct", "subject.perfusion_pct", false},
    {"subject.perfusion_pct", "subject.skin_flow", false},
    {"subject.blood_volume", "subject.skin_blood", false},
    {"subject.heart_rate_bpm", "subject.heart_rate_rise_bpm", true},
    {"subject.breath_depth", "subject.breath_drive", false},
    {"subject.apnoea", "subject.periodic_pause", true},
    {"subject.limb_motion_pct", "subject.stride_pct", true},
    {"subject.chest_y_g", "subject.bounce_g", true},
};

static bool add_influences(loader_t *loader, const definition_t *definition, follower_t *follower)
{
    for (size_t i = 0; i < COUNT_OF(influences); i++) {
        // The block that makes an influence may have been replaced.
        if (strcmp(definition->name, influences[i].value) == 0 &&
            names_definition(loader, influences[i].by)) {
            signal_id_t *by = influences[i].is_added ? &follower->offset : &follower->scale;
            *by = names_find(loader, influences[i].by, definition->json);
            return *by != NO_SIGNAL;
        }
    }
    return true;
}

static signal_id_t build_value(loader_t *loader, const definition_t *definition)
{
    const field_t *field = definition->field;
    signal_id_t input = definition->json
                            ? source_read(loader, field, definition->json, definition->name)
                            : timeline_add_constant(loader->timeline, field->fallback, field->unit);
    follower_t follower = following(input);
    if (input == NO_SIGNAL || !add_influences(loader, definition, &follower)) {
        return NO_SIGNAL;
    }
    signal_id_t signal = source_follow(loader, field, follower, definition->name);
    timeline_mark_truth(loader->timeline, signal);
    return signal;
}

// A `heart` may time other events too, but its further outputs are the names of the real one's.
static bool is_second_heart(const field_t *field, const json_t *value)
{
    const char *type = json_member_text(value, "type");
    return type && strcmp(type, "heart") == 0 && strcmp(field->name, "beat") != 0;
}

static bool declare_values(loader_t *loader, const json_t *scenario, const char *section,
                           const field_t *fields)
{
    const json_t *object = json_member(scenario, section);
    if (!object && loader->scope != loader->scopes) {
        return true; // the node shares the scenario's
    }
    if (!fields_check_keys(object, fields, NULL, loader->problem)) {
        return false;
    }
    for (const field_t *field = fields; field->name; field++) {
        const json_t *value = json_member(object, field->name);
        if (field->kind != FIELD_NESTED) {
            const char *name = arena_printf(loader->arena, "%s.%s", section, field->name);
            names_declare(loader, (definition_t){name, value, field, .build = build_value});
            if (!is_second_heart(field, value) && !outputs_declare(loader, value, name, section)) {
                return false;
            }
        }
    }
    return true;
}

static void declare_stand_ins(loader_t *loader)
{
    const definition_t *beat = names_definition(loader, "subject.beat");
    for (const field_t *field = stand_in_fields; field->name; field++) {
        const definition_t *output = names_definition(loader, field->name);
        if (!output || output->scope != beat->scope) {
            names_declare(loader,
                          (definition_t){field->name, .field = field, .build = build_value});
        }
    }
}

bool world_declare(loader_t *loader, const json_t *scenario)
{
    pitfalls_of_world(loader, scenario);
    if (!declare_values(loader, scenario, "subject", subject_fields)) {
        return false;
    }
    declare_stand_ins(loader);
    return declare_values(loader, scenario, "environment", environment_fields);
}

static signal_id_t id_named(const loader_t *loader, const char *name)
{
    return names_definition(loader, name)->signal;
}

// Either of the last two may be NULL.
static void describe_rate(const loader_t *loader, const char *rate, const char *paused_by,
                          const char *rate_of)
{
    timeline_set_meaning(
        loader->timeline, id_named(loader, rate),
        (meaning_t){.paused_by = paused_by ? id_named(loader, paused_by) : NO_SIGNAL,
                    .rate_of = rate_of ? id_named(loader, rate_of) : NO_SIGNAL});
}

static bool is_of_subject(const definition_t *value)
{
    return strncmp(value->name, "subject.", 8) == 0;
}

// Hides the heart's further outputs, and the subject's names from FIRST_LOGGED_ON_USE on, unless
// one of those values differs from the usual one.
static void hide_unused(const loader_t *loader, const json_t *usual)
{
    const definition_t *first = names_definition(loader, "subject." FIRST_LOGGED_ON_USE);
    if (first->scope != loader->scope) {
        return; // the node shares the scenario's subject
    }
    for (const definition_t *value = first; value; value = value->next) {
        if (is_of_subject(value) && value->field && value->json &&
            !json_is_same(value->json, json_member(usual, value->field->name))) {
            return;
        }
    }
    bool follows_first = false;
    for (const definition_t *value = loader->scope->definitions; value; value = value->next) {
        follows_first |= value == first;
        bool is_hearts_own = value->block && strcmp(value->block, "subject.beat") == 0;
        if (is_hearts_own || (follows_first && is_of_subject(value))) {
            timeline_hide(loader->timeline, value->signal, FROM_EXPORTS);
        }
    }
}

void world_finish(loader_t *loader)
{
    const char *path =
        library_path(loader->arena, loader->documents->library, &preset_shelf, "human");
    const json_t *usual =
        json_member(json_read_file(loader->arena, path, loader->problem), "subject");
    for (loader->scope = loader->scopes; loader->scope; loader->scope = loader->scope->next) {
        describe_rate(loader, "subject.breath_rate_bpm", "subject.apnoea", NULL);
        describe_rate(loader, "subject.heart_rate_bpm", "subject.cardiac_arrest", NULL);
        describe_rate(loader, "subject.beat_rate_bpm", NULL, "subject.beat");
        hide_unused(loader, usual);
    }
    loader->scope = loader->scopes;
}
