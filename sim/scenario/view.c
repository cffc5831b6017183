#include "sim/scenario/view.h"

#include <string.h>

#include "sim/base/file.h"
#include "sim/document/library.h"
#include "sim/run/node_pins.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"

// An automatic layout stops here, so that it fits a small window.
#define MAX_USUAL_LANES 8
#define SHORTEST_PAUSE_NS (NS_PER_S / 200)

const field_t view_fields[] = {
    {NESTED_FIELD("lanes"), .help = "a list; each lane is a signal, or a list of up to 6"},
    {NESTED_FIELD("displays"), .help = "a list of up to 4 signals, shown as their latest text or "
                                       "value; by default the board's displays"},
    {FIELD(layout_t, span_s, NUMBER), .unit = "s", .min = 1e-6, .max = MAX_TIME_S, .fallback = 10,
     .help = "how much time the viewer shows at first"},
    {0},
};

static const char *name_of(const scenario_t *scenario, signal_id_t signal)
{
    return timeline_signal(scenario->timeline, signal)->name;
}

static bool read_name(scenario_t *scenario, const json_t *name, lane_t *lane)
{
    loader_t *loader = scenario->loader;
    if (name->kind != JSON_STRING) {
        return JSON_MISMATCH(loader->problem, name, "the name of a signal");
    }
    const char *node = arena_copy(loader->arena, name->text, strcspn(name->text, "."));
    const json_t *entry = json_member(json_member(scenario->document, "nodes"), node);
    if (entry && entry->kind == JSON_NULL) {
        return true; // an extending file has taken its node away
    }
    signal_id_t signal = names_find(loader, name->text, name);
    return signal != NO_SIGNAL && lane_add(lane, name_of(scenario, signal));
}

static bool read_names(scenario_t *scenario, const json_t *list, size_t most, lane_t *lane)
{
    if (list->kind != JSON_ARRAY) {
        return read_name(scenario, list, lane);
    }
    if (json_count(list) > most) {
        return JSON_FAIL(scenario->loader->problem, list, "lists more than %zu signals", most);
    }
    JSON_FOR_EACH (name, list) {
        if (!read_name(scenario, name, lane)) {
            return false;
        }
    }
    return true;
}

static bool read_lanes(scenario_t *scenario, const json_t *list)
{
    layout_t *layout = &scenario->layout;
    if (!fields_expect_list(list, MAX_LANES, "lanes", scenario->loader->problem)) {
        return false;
    }
    JSON_FOR_EACH (item, list) {
        lane_t *lane = &layout->lanes[layout->lane_count];
        if (!read_names(scenario, item, MAX_LANE_SIGNALS, lane)) {
            return false;
        }
        layout->lane_count += lane->count > 0;
    }
    return true;
}

// `partner` goes into the same lane, before the signal. It may be NULL.
static void show(layout_t *layout, const char *signal, const char *partner)
{
    size_t lane = layout_find(layout, signal);
    if (lane == layout->lane_count && partner) {
        lane = layout_find(layout, partner);
    }
    if (lane < MAX_USUAL_LANES) {
        if (partner) {
            layout_add(layout, lane, partner);
        }
        layout_add(layout, lane, signal);
    }
}

static bool varies(const json_t *source)
{
    return source && source->kind != JSON_NUMBER;
}

// Such a value only follows the others, and is flat unless they vary.
static bool is_from_a_built_in_preset(const loader_t *loader, const json_t *source)
{
    const char *folder =
        arena_printf(loader->arena, "%s/%s", loader->documents->library, preset_collection.folder);
    return source->file && path_same_file(path_beside(loader->arena, source->file, "."), folder);
}

static void show_pins(scenario_t *scenario, scope_t *scope)
{
    loader_t *loader = scenario->loader;
    loader->scope = scope;
    for (const definition_t *pin = scope->definitions; pin; pin = pin->next) {
        int number = names_find_pin(loader, pin->name, NULL);
        if (number == MCU_NO_PIN || !varies(pin->json)) {
            continue;
        }
        show(&scenario->layout, pin->full_name, NULL);
        signal_id_t samples = node_sample_signal(scope->node, number);
        if (samples != NO_SIGNAL) {
            show(&scenario->layout, name_of(scenario, samples), pin->full_name);
        }
    }
    loader->scope = loader->scopes;
}

// First the lanes that come with a quantity that is set, and then the quantities that are read.
static void show_declared(scenario_t *scenario)
{
    const loader_t *loader = scenario->loader;
    for (const definition_t *value = loader->scope->definitions; value; value = value->next) {
        const quantity_t *quantity = value->field ? value->quantity : NULL;
        if (!quantity || !value->json ||
            field_plain_number(value->field, value->json) == value->field->fallback) {
            continue;
        }
        JSON_FOR_EACH (name, json_member(quantity->json, "lanes_if_set")) {
            if (names_definition(loader, name->text)) {
                show(&scenario->layout, name->text, NULL);
            }
        }
    }
    for (const definition_t *value = loader->scope->definitions; value; value = value->next) {
        if (names_own_quantity(value) && value->quantity->lane_if_read &&
            timeline_has_use(loader->timeline, value->signal, USE_FEEDS_BLOCKS)) {
            show(&scenario->layout, value->name, NULL);
        }
    }
}

// Each goes with the subject's signal of the same name, if there is one.
static void show_probes(scenario_t *scenario, const scope_t *scope)
{
    loader_t *loader = scenario->loader;
    const char *owner = json_member(scope->json, "subject") ? scope->prefix : "";
    JSON_FOR_EACH (probe, json_member(json_member(scope->json, "board"), "probes")) {
        if (probe->kind != JSON_NULL) {
            const char *truth = arena_printf(loader->arena, "%ssubject.%s", owner, probe->key);
            show(&scenario->layout, node_signal_name(scope->node, probe->key),
                 timeline_find(loader->timeline, truth) != NO_SIGNAL ? truth : NULL);
        }
    }
}

static void show_usual(scenario_t *scenario)
{
    loader_t *loader = scenario->loader;
    layout_t *layout = &scenario->layout;
    const check_t *end = scenario->checks + scenario->check_count;
    layout->is_automatic = true;
    show_declared(scenario);
    show_pins(scenario, loader->scopes);
    for (const check_t *check = scenario->checks; check < end; check++) {
        if (check->truth != NO_SIGNAL) {
            show(layout, name_of(scenario, check->signal), name_of(scenario, check->truth));
        }
    }
    show_probes(scenario, loader->scopes);
    for (const check_t *check = scenario->checks; check < end; check++) {
        show(layout, name_of(scenario, check->signal), NULL);
    }
    JSON_FOR_EACH (action, json_member(scenario->document, "actions")) {
        if (json_member_text(action, "name")) {
            show(layout, json_member_text(action, "name"), NULL);
        }
    }
    for (scope_t *node = loader->scopes->next; node; node = node->next) {
        show_pins(scenario, node);
        show_probes(scenario, node);
    }
    for (const definition_t *value = loader->scope->definitions; value; value = value->next) {
        if (value->field && field_has_range(value->field) && !value->field->is_on_off &&
            varies(value->json) && !is_from_a_built_in_preset(loader, value->json)) {
            show(layout, value->name, NULL);
        }
    }
}

static void show_displays(scenario_t *scenario)
{
    timeline_t *timeline = scenario->timeline;
    lane_t *displays = &scenario->layout.displays;
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        if (timeline_signal(timeline, id)->blank_picture && displays->count < MAX_DISPLAYS) {
            lane_add(displays, name_of(scenario, id));
        }
    }
}

bool view_read(scenario_t *scenario, const json_t *view)
{
    const json_t *displays = json_member(view, "displays");
    if (!fields_read(scenario->loader, view, view_fields, &scenario->layout, "") ||
        (displays && !read_names(scenario, displays, MAX_DISPLAYS, &scenario->layout.displays))) {
        return false;
    }
    if (!displays) {
        show_displays(scenario);
    }
    if (json_member(view, "lanes")) {
        return read_lanes(scenario, json_member(view, "lanes"));
    }
    show_usual(scenario);
    return true;
}

size_t view_show_check(layout_t *layout, const check_t *check)
{
    const char *name = timeline_signal(check->timeline, check->signal)->name;
    size_t lane = layout_find(layout, name);
    if (check->truth != NO_SIGNAL) {
        layout_add(layout, lane, timeline_signal(check->timeline, check->truth)->name);
    }
    layout_add(layout, lane, name);
    return lane;
}

// A pin whose second and third edges come close together carries data or PWM.
static bool is_pulsing(const record_t *record, int64_t now_ns)
{
    uint64_t edges = record->trace ? trace_count(record->trace) : 0;
    int64_t third_ns = edges > 2 ? trace_sample(record->trace, 2).time_ns : now_ns;
    return edges >= 2 && third_ns - trace_sample(record->trace, 1).time_ns > SHORTEST_PAUSE_NS;
}

void view_add_busy_pins(layout_t *layout, const scenario_t *scenario, const history_t *history)
{
    timeline_t *timeline = scenario->timeline;
    for (signal_id_t id = 0; layout->is_automatic && id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        const record_t *record =
            signal->role == ROLE_PIN && signal->name && !(signal->hidden & FROM_PLOTS)
                ? history_find(history, signal->name)
                : NULL;
        if (!record || !is_pulsing(record, history_now_ns(history)) ||
            layout_find(layout, signal->name) < layout->lane_count) {
            continue;
        }
        // They share the last lane, if that is one of pins.
        const lane_t *last = layout->lane_count > 0 ? &layout->lanes[layout->lane_count - 1] : NULL;
        const record_t *neighbour = last ? history_find(history, last->signals[0]) : NULL;
        layout_add(layout, layout->lane_count - (neighbour && neighbour->about.role == ROLE_PIN),
                   signal->name);
    }
}
