#include "sim/scenario/probe.h"

#include "sim/base/choices.h"
#include "sim/probes/probes.h"
#include "sim/run/node_pins.h"
#include "sim/run/pin_level.h"
#include "sim/run/serial_pins.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/firmware.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"

#define REGEX_HELP                                                                                 \
    "a regular expression in Perl's syntax, with a group around the number, or none for events"

#define READING_FIELDS(every_help)                                                                 \
    {FIELD(probe_t, unit, TEXT), .help = "the unit of the number"},                                \
        {NESTED_FIELD("no_reading"), .help = "a list of the numbers by which the firmware says "   \
                                             "that it has none, such as [0, -999]"},               \
    {                                                                                              \
        FIELD(probe_t, every_s, NUMBER), .unit = "s", .min = 0.001, .max = 86400,                  \
                                         .help = (every_help)                                      \
    }

typedef struct {
    const char *pin;
    const char *serial;
    signal_id_t text;
    const char *regex;
    const char *symbol;
    const char *unit;
    const char *heading;
    int64_t port, baud;
    double every_s, pause_s, gap_s, rises_past;
    int type, edge;
    region_t region;
} probe_t;

typedef struct probed_region {
    const json_t *object;
    region_t region;
    signal_id_t screen, text;
    struct probed_region *next;
} probed_region_t;

static const field_t pin_fields[] = {
    {FIELD(probe_t, pin, TEXT), .required = true, .help = "the pin's name"},
    {FIELD(probe_t, edge, CHOICE), .choices = edge_names,
     .help = "with this or `gap_s`, it has only events: these edges"},
    {FIELD(probe_t, gap_s, NUMBER), .unit = "s", .max = 60,
     .help = "an edge counts only if the one before it is this long ago, so a burst is one event"},
    {0},
};

static const field_t serial_fields[] = {
    {FIELD(probe_t, serial, TEXT), .required = true, .help = REGEX_HELP},
    {FIELD(probe_t, port, INTEGER), .max = SERIAL_PORT_COUNT - 1, .help = "which USART"},
    {FIELD(probe_t, pin, TEXT), .help = "or any pin; its lines become the signal serial.PIN"},
    {FIELD(probe_t, baud, INTEGER), .min = 1, .max = SERIAL_MAX_BAUD,
     .fallback = SERIAL_PIN_DEFAULT_BAUD, .help = "the rate on that pin, as 8N1"},
    {FIELD(probe_t, heading, TEXT), .help = "a regular expression that the line before must match"},
    {FIELD(probe_t, pause_s, NUMBER), .unit = "s", .min = 0.001, .max = 60,
     .help = "a pause of this length ends a line too, for all who read these lines"},
    {FIELD(probe_t, rises_past, NUMBER), .min = -1e15, .max = 1e15, .fallback = NAN,
     .help = "give only a number that is above this when the one before was not"},
    READING_FIELDS("give at most one reading in this time"),
    {0},
};

static const field_t text_fields[] = {
    {FIELD(probe_t, text, LINES), .required = true, .help = "the name of a display"},
    {FIELD(probe_t, regex, TEXT), .required = true, .help = REGEX_HELP},
    READING_FIELDS("give a reading this often, for as long as the number is shown"),
    REGION_FIELDS(probe_t),
    {0},
};

static const field_t symbol_fields[] = {
    {FIELD(probe_t, symbol, TEXT), .required = true, .help = "a global or static variable"},
    {FIELD(probe_t, type, CHOICE), .choices = variable_types,
     .help = "for an image without debug information"},
    READING_FIELDS("give its value as a reading this often, and not its changes"),
    {0},
};

static signal_id_t add_signal(loader_t *loader, const json_t *object, const probe_t *probe,
                              signal_kind_t kind, const char *help)
{
    return timeline_add_signal(loader->timeline, (signal_t){names_scoped(loader, object->key),
                                                            probe->unit, help, .kind = kind});
}

static outlet_t *add_outlet(loader_t *loader, const json_t *object, const probe_t *probe,
                            signal_kind_t kind, const char *help)
{
    const json_t *list = json_member(object, "no_reading");
    if (!fields_expect_list(list, MAX_PLACEHOLDERS, "numbers", loader->problem)) {
        return NULL;
    }
    outlet_t *outlet = ARENA_NEW(loader->arena, outlet_t);
    JSON_FOR_EACH (item, list) {
        if (item->kind != JSON_NUMBER) {
            json_mismatch(loader->problem, item, "a number");
            return NULL;
        }
        outlet->placeholders[outlet->placeholder_count++] = item->number;
    }
    outlet->timeline = loader->timeline;
    outlet->signal = add_signal(loader, object, probe, kind, help);
    outlet->gives_only_rises = probe->serial && !isnan(probe->rises_past);
    outlet->level = probe->rises_past;
    outlet->every_ns = ns_from_s(probe->every_s);
    if (outlet->every_ns > 0 && !probe->serial) {
        outlet_repeat(outlet, loader->rig);
    }
    return outlet;
}

static bool attach_to_pin(loader_t *loader, const json_t *object)
{
    probe_t probe = {0};
    if (!fields_read(loader, object, pin_fields, &probe, "")) {
        return false;
    }
    int pin = names_find_pin(loader, probe.pin, json_member(object, "pin"));
    if (pin == MCU_NO_PIN) {
        return false;
    }
    const char *help = arena_printf(loader->arena, "probe: pin %s", probe.pin);
    if (json_member(object, "edge") || json_member(object, "gap_s")) {
        probe_edges(loader->arena, loader->timeline, node_level_signal(loader->scope->node, pin),
                    (edge_t)probe.edge, ns_from_s(probe.gap_s),
                    add_signal(loader, object, &probe, SIGNAL_EVENT, help));
        return true;
    }
    timeline_hide(loader->timeline, node_pin_signal(loader->scope->node, pin), FROM_PLOTS);
    probe_pin(loader->scope->node, pin, add_signal(loader, object, &probe, SIGNAL_SWITCH, help));
    return true;
}

// `place` holds the regular expression.
static bool search_text(loader_t *loader, const json_t *object, const probe_t *probe,
                        signal_id_t text, const json_t *place)
{
    pattern_t *pattern = pattern_compile(loader->arena, place->text, loader->problem);
    if (!pattern) {
        return json_blame(loader->problem, place);
    }
    if (pattern_group_count(pattern) > 1) {
        return JSON_FAIL(
            loader->problem, place,
            "has %zu groups. Allowed: one, as in \"BPM ([0-9.]+)\", or none for events",
            pattern_group_count(pattern));
    }
    if (pattern_group_count(pattern) == 0 && json_member(object, "no_reading")) {
        return JSON_FAIL(loader->problem, json_member(object, "no_reading"),
                         "needs a group around the number, as in \"BPM ([0-9.]+)\"");
    }
    pattern_t *heading =
        probe->heading ? pattern_compile(loader->arena, probe->heading, loader->problem) : NULL;
    if (probe->heading && !heading) {
        return json_blame(loader->problem, json_member(object, "heading"));
    }
    const char *name = timeline_signal(loader->timeline, text)->name;
    const char *help =
        arena_printf(loader->arena, "probe: %s /%s/", name ? name : "a region", place->text);
    signal_kind_t kind = pattern_group_count(pattern) == 1 ? SIGNAL_READING : SIGNAL_EVENT;
    outlet_t *outlet = add_outlet(loader, object, probe, kind, help);
    if (!outlet) {
        return false;
    }
    probe_text(loader->arena, text, pattern, heading, outlet, loader->warnings);
    const char *source = json_member_text(object, "text");
    timeline_explain_silence(loader->timeline, outlet->signal,
                             source ? arena_printf(loader->arena, "%s showed no text", source)
                                    : "the firmware sent no line");
    return true;
}

// The first probe on a pin adds the signal of its lines, which later ones share.
static serial_lines_t *lines_of_pin(loader_t *loader, const json_t *object, const probe_t *probe)
{
    node_t *node = loader->scope->node;
    const json_t *place = json_member(object, "pin");
    int pin = names_find_pin(loader, probe->pin, place);
    if (pin == MCU_NO_PIN) {
        return NULL;
    }
    serial_pin_reader_t reader = serial_pin_reader(node, pin);
    if (reader.baud != 0) {
        bool agrees = reader.baud == probe->baud ||
                      JSON_FAIL(loader->problem, place, "another probe reads this pin at %u baud",
                                reader.baud);
        return agrees ? serial_pin_lines(node, pin) : NULL;
    }
    const char *name = arena_printf(loader->arena, "serial.%s", probe->pin);
    if (!names_check_new(loader, name, place)) {
        problem_append(loader->problem, ": \"%s\", which its lines need", name);
        return NULL;
    }
    signal_t lines = {names_scoped(loader, name),
                      "",
                      arena_printf(loader->arena, "the lines on pin %s", probe->pin),
                      SIGNAL_TEXT,
                      ROLE_SERIAL_PORT,
                      .hidden = FROM_EXPORTS};
    reader =
        (serial_pin_reader_t){timeline_add_signal(loader->timeline, lines), (uint32_t)probe->baud};
    timeline_hide(loader->timeline, node_pin_signal(node, pin), FROM_LOG); // as TXD is
    serial_pin_read(node, pin, probe->pin, reader);
    return serial_pin_lines(node, pin);
}

static bool attach_to_serial(loader_t *loader, const json_t *object)
{
    probe_t probe = {0};
    if (!fields_read(loader, object, serial_fields, &probe, "") ||
        !fields_check_port(loader, object)) {
        return false;
    }
    if (!probe.pin && json_member(object, "baud")) {
        return JSON_FAIL(loader->problem, json_member(object, "baud"),
                         "goes with \"pin\"; a USART is read at whatever rate it has");
    }
    serial_lines_t *lines = probe.pin ? lines_of_pin(loader, object, &probe)
                                      : &loader->scope->node->serial[(int)probe.port];
    if (lines && probe.pause_s > 0) {
        serial_lines_end_at_pauses(lines, loader->rig, ns_from_s(probe.pause_s));
    }
    return lines &&
           search_text(loader, object, &probe, lines->signal, json_member(object, "serial"));
}

// The text of a region is a signal that only its probe knows of.
static void narrow_to_region(loader_t *loader, const json_t *object, probe_t *probe)
{
    region_t region = probe->region;
    if (region.x || region.y || region.width || region.height) {
        signal_id_t screen = probe->text;
        probe->text = timeline_add_signal(loader->timeline, (signal_t){.kind = SIGNAL_TEXT});
        probed_region_t *probed = ARENA_NEW(loader->arena, probed_region_t);
        *probed = (probed_region_t){object, region, screen, probe->text, loader->regions};
        loader->regions = probed;
    }
}

bool probes_read_regions(loader_t *loader)
{
    for (probed_region_t *probed = loader->regions; probed; probed = probed->next) {
        if (!region_fit(&probed->region, timeline_signal(loader->timeline, probed->screen),
                        loader->problem)) {
            return json_blame(loader->problem, probed->object);
        }
        probe_screen(loader->arena, loader->timeline, probed->screen, probed->region, probed->text);
    }
    return true;
}

static bool attach_to_text(loader_t *loader, const json_t *object)
{
    probe_t probe = {0};
    if (!fields_read(loader, object, text_fields, &probe, "")) {
        return false;
    }
    narrow_to_region(loader, object, &probe);
    return search_text(loader, object, &probe, probe.text, json_member(object, "regex"));
}

static bool attach_to_symbol(loader_t *loader, const json_t *object)
{
    probe_t probe = {0};
    if (!fields_read(loader, object, symbol_fields, &probe, "")) {
        return false;
    }
    const char *help = arena_printf(loader->arena, "probe: variable %s", probe.symbol);
    if (probe.every_s == 0 && json_member(object, "no_reading")) {
        return JSON_FAIL(loader->problem, json_member(object, "no_reading"),
                         "goes with \"every_s\"; without it a variable always has a value");
    }
    outlet_t *outlet = add_outlet(loader, object, &probe,
                                  probe.every_s > 0 ? SIGNAL_READING : SIGNAL_VARIABLE, help);
    if (!outlet) {
        return false;
    }
    if (loader->scope->image->flash_size == 0) {
        return true; // a board on its own
    }
    image_variable_t variable;
    if (!firmware_find_variable(loader, probe.symbol, probe.type, json_member(object, "symbol"),
                                &variable)) {
        return false;
    }
    probe_variable(loader->arena, loader->scope->node, &variable, outlet);
    return true;
}

const probe_kind_t probe_kinds[] = {
    {"pin", "on while a pin is high; its rising edges are its events", pin_fields, attach_to_pin},
    {"serial", "a reading for each match in a line that the firmware sends", serial_fields,
     attach_to_serial},
    {"text", "a reading for each match in a picture that a display shows", text_fields,
     attach_to_text},
    {"symbol", "the value of a variable, read at every step; its changes are its events",
     symbol_fields, attach_to_symbol},
    {0},
};

bool probe_read(loader_t *loader, const json_t *object)
{
    if (!names_check_new(loader, object->key, object) ||
        !fields_expect_kind(object, JSON_OBJECT, loader->problem)) {
        return false;
    }
    if (json_member(object, "serial")) {
        return attach_to_serial(loader, object); // which may have a "pin" too
    }
    choices_t choices = {.wanted = object->first ? object->first->key : ""};
    for (const probe_kind_t *kind = probe_kinds; kind->name; kind++) {
        if (json_member(object, kind->name)) {
            return kind->attach(loader, object);
        }
        choices_add(&choices, kind->name);
    }
    CHOICES_FAIL(&choices, loader->problem, "no key says what to probe");
    return json_blame(loader->problem, object->first ? object->first : object);
}
