#include "viewer/sliders.h"

#include <string.h>

#include "sim/scenario/fields.h"
#include "sim/scenario/setting_notes.h"
#include "sim/scenario/world.h"

#define MOST_EVEN_STEPS 200
#define NUDGE 0.004

static slider_t *add(sliders_t *sliders, const scope_t *scope, const char *group, const char *name,
                     field_t field)
{
    slider_t *slider =
        &sliders->items[sliders->count < MAX_SLIDERS ? sliders->count++ : MAX_SLIDERS - 1];
    *slider = (slider_t){.group = group, .name = name, .field = field, .value = field.fallback};
    snprintf(slider->path, sizeof slider->path, "%s%s%s.%s", *scope->name ? "nodes." : "",
             scope->prefix, group, name);
    slider->signal = slider->path;
    return slider;
}

static double number_in(const json_t *setting)
{
    return json_member(setting, "value") ? json_member(setting, "value")->number : setting->number;
}

static void add_setting(sliders_t *sliders, const scope_t *node, field_t field,
                        const json_t *setting)
{
    field.kind = FIELD_INTEGER;
    for (size_t i = 0; i < node->image->variable_count; i++) {
        const image_variable_t *variable = &node->image->variables[i];
        if (strcmp(variable->name, field.name) == 0 && variable->type == VARIABLE_FLOAT) {
            field.kind = FIELD_NUMBER;
        }
    }
    field.fallback = setting && setting->kind != JSON_NULL ? number_in(setting) : field.fallback;
    add(sliders, node, "firmware.set", field.name, field);
}

// Those that the firmware declares, and any other that the scenario sets, around its value.
static void add_settings(sliders_t *sliders, run_t *run, const scope_t *node)
{
    const json_t *settings = json_member(json_member(node->json, "firmware"), "set");
    const field_t *notes = setting_notes_read(run->scenario->arena, node->image);
    for (const field_t *note = notes; note->name; note++) {
        add_setting(sliders, node, *note, json_member(settings, note->name));
    }
    JSON_FOR_EACH (setting, settings) {
        double reach = setting->kind == JSON_BOOL
                           ? 1
                           : fmax(2 * fabs(number_in(setting)), number_in(setting) == 0);
        if (!fields_find(notes, setting->key) && setting->kind != JSON_NULL) {
            field_t field = {setting->key, .help = "a variable of the firmware",
                             .min = number_in(setting) < 0 ? -reach : 0, .max = reach};
            add_setting(sliders, node, field, setting);
        }
    }
}

static void add_values(sliders_t *sliders, run_t *run, const scope_t *node)
{
    const scenario_t *scenario = run->scenario;
    for (const definition_t **each = world_by_group(scenario->arena, scenario->scopes, node); *each;
         each++) {
        const definition_t *value = *each;
        const quantity_t *quantity = value->quantity;
        if (value->field && field_has_range(value->field) && !quantity->output_of &&
            timeline_leads_to_wanted(scenario->timeline, value->signal)) {
            slider_t *slider =
                add(sliders, value->scope, quantity->section, value->field->name, *value->field);
            slider->signal = value->full_name;
            slider->group = arena_printf(scenario->arena, "%s%s: %s", value->scope->prefix,
                                         quantity->section, quantity->group);
            slider->is_live = true;
        }
    }
}

void sliders_list(sliders_t *sliders, const session_t *session)
{
    const scope_t *node = session_node(session);
    sliders->count = 0;
    add_settings(sliders, session->run, node);
    add_values(sliders, session->run, node);
    sliders->chosen = sliders->chosen < sliders->count ? sliders->chosen : 0;
}

void sliders_follow(sliders_t *sliders, run_t *run)
{
    const scenario_t *scenario = run->scenario;
    int64_t now_ns = rig_now_ns(scenario->rig);
    for (slider_t *slider = sliders->items; slider < sliders->items + sliders->count; slider++) {
        if (slider->is_live && !slider->is_changing && now_ns >= slider->held_until_ns) {
            slider->value = timeline_level(
                scenario->timeline, timeline_find(scenario->timeline, slider->signal), now_ns);
        }
    }
}

static bool is_logarithmic(const field_t *field)
{
    return field->min > 0 && field->max > 20 * field->min;
}

// A range from zero has no logarithm, but a power does much the same.
static double power_of(const field_t *field)
{
    bool is_even = field->kind == FIELD_INTEGER
                       ? field->max <= MOST_EVEN_STEPS
                       : field->max <= 1 || (field->unit && strcmp(field->unit, "%") == 0);
    return field->min != 0 || is_even ? 1 : 4;
}

double slider_place(const slider_t *slider)
{
    const field_t *field = &slider->field;
    double value = clamp(slider->value, field->min, field->max);
    return is_logarithmic(field)
               ? log(value / field->min) / log(field->max / field->min)
               : pow((value - field->min) / (field->max - field->min), 1 / power_of(field));
}

void slider_move_to(slider_t *slider, double place)
{
    const field_t *field = &slider->field;
    place = clamp(place, 0, 1);
    double value = is_logarithmic(field)
                       ? field->min * pow(field->max / field->min, place)
                       : field->min + (field->max - field->min) * pow(place, power_of(field));
    // Two digits, or three from 100 up: as much as a hand can mean.
    double unit = pow(10, floor(log10(fmax(fabs(value), 1e-6))) - (fabs(value) < 100 ? 1 : 2));
    unit = field->kind == FIELD_INTEGER ? fmax(unit, 1) : unit;
    // Dividing gives the double nearest to 0.3, which multiplying by 0.1 does not.
    double count = round(value / unit);
    slider->value =
        clamp(unit < 1 ? count / round(1 / unit) : count * unit, field->min, field->max);
}

void slider_nudge(slider_t *slider, int direction)
{
    double old = slider->value;
    double place = slider_place(slider);
    for (int i = 1; (slider->value - old) * direction <= 0 && i * NUDGE <= 1; i++) {
        slider_move_to(slider, place + direction * i * NUDGE);
    }
}
