#include "sim/scenario/action.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/mcu/devices.h"
#include "sim/run/node_pins.h"
#include "sim/run/serial_pins.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/sources.h"

#define MAX_SENT_FILE_BYTES ((size_t)1 << 20)

// The fields as they are written, and the action that is made of them.
struct action_request {
    action_t action;
    const char *name;
    const char *node;
    const char *on;
    const char *regex;
    const char *text;
    const char *hex;
    const char *file;
    int64_t port;
    const char *target;
    const char *sda_pin, *scl_pin;
    int mode;
};

#define SHORTEST_PERIOD_S 0.001

#define OWN(key, member, field_kind)                                                               \
    .name = (key), .offset = offsetof(action_request_t, member), .kind = FIELD_##field_kind
#define SECONDS(key) OWN(#key, action.key, NUMBER), .unit = "s", .max = MAX_TIME_S
#define LASTING(default_s) SECONDS(for_s), .min = 1e-6, .fallback = (default_s)

const field_t action_fields[] = {
    {NESTED_FIELD("action"), .required = true, .help = "the kind of action"},
    {FIELD(action_request_t, name, TEXT), .help = "makes it a signal, which is on while it lasts"},
    {FIELD(action_request_t, node, TEXT), .help = "which of the `nodes` it is done to"},
    {SECONDS(at_s), .fallback = NAN, .help = "when it happens; or else give `on`"},
    {SECONDS(every_s), .help = "and again this often, unless it is still under way; 0 for once"},
    {FIELD(action_request_t, on, TEXT), .help = "the signal whose event sets it off"},
    {OWN("above", action.above, NUMBER), .fallback = NAN,
     .help = "wait instead for that signal to be above this"},
    {OWN("below", action.below, NUMBER), .fallback = NAN, .help = "or below this, or between both"},
    {FIELD(action_request_t, regex, TEXT), .help = "wait instead for a line that matches"},
    {SECONDS(delay_s), .help = "how much later it happens"},
    {OWN("repeat", action.repeat, FLAG), .help = "every time, and not only the first"},
    {0},
};

static const field_t send_fields[] = {
    {FIELD(action_request_t, text, TEXT), .help = "what to send; no end of line is added"},
    {FIELD(action_request_t, hex, TEXT), .help = "or bytes, such as \"02 ff 00\""},
    {FIELD(action_request_t, file, TEXT), .help = "or the bytes of this file, as they are"},
    {FIELD(action_request_t, port, INTEGER), .max = SERIAL_PORT_COUNT - 1, .help = "which USART"},
    {OWN("pin", target, TEXT), .help = "or any pin, which then idles high all through the run"},
    {OWN("baud", action.baud, INTEGER), .max = SERIAL_MAX_BAUD,
     .help = "the rate, as 8N1; 0 matches whatever the firmware has set, or is 9600 on a pin"},
    {0},
};

static const char *const i2c_numbers[] = {
    [I2C_UNSIGNED] = "unsigned", [I2C_SIGNED] = "signed", [I2C_FLOAT] = "float", NULL};

static const field_t i2c_fields[] = {
    {OWN("address", action.i2c.address, INTEGER), .required = true, .max = 0x7F,
     .help = "the slave's, in seven bits; 0 is the general call"},
    {FIELD(action_request_t, text, TEXT), .help = "what to write"},
    {FIELD(action_request_t, hex, TEXT), .help = "or bytes, such as \"02 ff 00\""},
    {OWN("read", action.i2c.read_count, INTEGER), .max = I2C_MAX_READ,
     .help = "how many bytes to read after that, for the signals NAME.answer and NAME.value"},
    {OWN("number", action.i2c.number, CHOICE), .choices = i2c_numbers,
     .help = "what NAME.value makes of the first bytes, four at most"},
    {OWN("low_byte_first", action.i2c.low_byte_first, FLAG),
     .help = "as the chip keeps a variable"},
    {OWN("clock_hz", action.i2c.clock_hz, NUMBER), .unit = "Hz", .min = 100, .max = 1e6,
     .fallback = 100e3, .help = "the rate of SCL"},
    {FIELD(action_request_t, sda_pin, TEXT), .help = "the pin of SDA, if that is not the TWI's"},
    {FIELD(action_request_t, scl_pin, TEXT), .help = "the pin of SCL, if that is not the TWI's"},
    {0},
};

static const field_t press_fields[] = {
    {OWN("pin", target, TEXT), .required = true, .help = "the pin that the button is on"},
    {OWN("to_v", action.level, NUMBER), .unit = "V", .max = 5.5,
     .help = "what the button connects it to"},
    {LASTING(0.1), .help = "how long it is held"},
    {0},
};

enum {
    FAULT_OFF,
    FAULT_STUCK,
    FAULT_SATURATED
};
static const char *const fault_modes[] = {"off", "stuck", "saturated", NULL};

static const field_t fault_fields[] = {
    {OWN("signal", target, TEXT), .required = true,
     .help = "a block, or a pin that the board drives"},
    {FIELD(action_request_t, mode, CHOICE), .required = true, .choices = fault_modes,
     .help = "it gives 0, keeps its level, or gives the supply voltage"},
    {LASTING(NAN), .help = "how long; by default, for good"},
    {0},
};

static const field_t set_fields[] = {
    {OWN("signal", target, TEXT), .required = true,
     .help = "a value of the subject or environment, a block, or a pin that the board drives"},
    {NESTED_FIELD("to"), .required = true,
     .help = "its new value: a number, or where that suits, true, false or the name of a choice"},
    {SECONDS(over_s), .help = "how long it takes to get there, in a straight line"},
    {LASTING(NAN), .help = "how long until it follows its source again; by default, for good"},
    {0},
};

static const field_t reset_fields[] = {{0}};

static const field_t power_cut_fields[] = {
    {LASTING(NAN), .help = "how long; by default, for good"},
    {0},
};

// For an action on a chip. Without "node", the name of its target may begin with that of one.
static bool enter_node(loader_t *loader, const json_t *object, action_request_t *request)
{
    scope_t *scope = request->target && !request->node ? names_strip_node(loader, &request->target)
                                                       : loader->scope;
    scope = scope->node
                ? scope
                : nodes_find(loader, NULL, object,
                             request->target ? "\"node\", or a name such as NODE.D2" : "\"node\"");
    if (scope) {
        loader->scope = scope;
        request->action.node = scope->node;
    }
    return scope != NULL;
}

static bool read_hex(loader_t *loader, const json_t *hex, action_t *action)
{
    uint8_t *bytes = arena_alloc(loader->arena, strlen(hex->text));
    action->bytes = bytes;
    for (const char *at = hex->text + strspn(hex->text, " "); *at; at += 2 + strspn(at + 2, " ")) {
        const char pair[] = {at[0], at[1], '\0'};
        if (strspn(pair, "0123456789ABCDEFabcdef") != 2) {
            return JSON_MISMATCH(loader->problem, hex, "pairs of hex digits, such as \"02 ff 00\"");
        }
        bytes[action->size++] = (uint8_t)strtoul(pair, NULL, 16);
    }
    return true;
}

static bool read_file(loader_t *loader, const json_t *name, action_t *action)
{
    const char *path = path_beside(loader->arena, name->file, name->text);
    document_note_input(loader->documents, path);
    file_contents_t contents;
    if (!file_read(loader->arena, path, MAX_SENT_FILE_BYTES, &contents, loader->problem)) {
        return json_blame(loader->problem, name);
    }
    action->bytes = (const uint8_t *)contents.bytes;
    action->size = contents.size;
    return true;
}

static bool connect_sender(loader_t *loader, const json_t *object, action_request_t *request)
{
    action_t *action = &request->action;
    action->effect = EFFECT_SEND_TO_PIN;
    action->baud = action->baud ? action->baud : SERIAL_PIN_DEFAULT_BAUD;
    action->target = names_find_pin(loader, request->target, json_member(object, "pin"));
    if (action->target != MCU_NO_PIN) {
        serial_pin_add_sender(action->node, action->target);
    }
    return action->target != MCU_NO_PIN;
}

static bool read_bytes(loader_t *loader, const json_t *object, action_request_t *request)
{
    action_t *action = &request->action;
    if (request->file) {
        return read_file(loader, json_member(object, "file"), action);
    }
    if (request->hex) {
        return read_hex(loader, json_member(object, "hex"), action);
    }
    action->bytes = (const uint8_t *)request->text;
    action->size = request->text ? strlen(request->text) : 0;
    return true;
}

static bool finish_send(loader_t *loader, const json_t *object, action_request_t *request)
{
    action_t *action = &request->action;
    action->effect = EFFECT_SEND;
    action->target = (int)request->port;
    if (!enter_node(loader, object, request) || !fields_check_port(loader, object) ||
        (request->target && !connect_sender(loader, object, request))) {
        return false;
    }
    if (!!request->text + !!request->hex + !!request->file != 1) {
        return JSON_FAIL(loader->problem, object, "needs one of \"text\", \"hex\" and \"file\"");
    }
    return read_bytes(loader, object, request);
}

// The pin is the chip's own to begin with.
static bool find_line(loader_t *loader, const json_t *object, const char *key, int *pin)
{
    const json_t *name = json_member(object, key);
    if (name) {
        *pin = names_find_pin(loader, name->text, name);
        return *pin != MCU_NO_PIN;
    }
    return *pin != MCU_NO_PIN ||
           JSON_FAIL(loader->problem, object, "needs \"%s\" on this chip", key);
}

static signal_id_t find_output(loader_t *loader, const char *action, const char *output)
{
    return action ? timeline_find(loader->timeline,
                                  arena_printf(loader->arena, "%s.%s", action, output))
                  : NO_SIGNAL;
}

static bool finish_i2c(loader_t *loader, const json_t *object, action_request_t *request)
{
    action_t *action = &request->action;
    i2c_call_t *call = &action->i2c;
    if (!enter_node(loader, object, request)) {
        return false;
    }
    call->pins = mcu_twi_pins(action->node->mcu);
    if (!find_line(loader, object, "sda_pin", &call->pins.sda) ||
        !find_line(loader, object, "scl_pin", &call->pins.scl)) {
        return false;
    }
    if (call->pins.sda == call->pins.scl) {
        return JSON_FAIL(loader->problem, object, "has SDA and SCL on one pin");
    }
    if (request->text && request->hex) {
        return JSON_FAIL(loader->problem, object, "takes \"text\" or \"hex\", but not both");
    }
    if (call->number == I2C_FLOAT && call->read_count < (int64_t)sizeof(float)) {
        return JSON_FAIL(loader->problem, object, "must \"read\" four bytes for a float");
    }
    action->effect = EFFECT_I2C;
    action->target = call->pins.sda;
    call->answer = find_output(loader, request->name, "answer");
    call->value = find_output(loader, request->name, "value");
    i2c_caller_on(action->node, call->pins);
    return read_bytes(loader, object, request);
}

static bool finish_press(loader_t *loader, const json_t *object, action_request_t *request)
{
    if (!enter_node(loader, object, request)) {
        return false;
    }
    request->action.effect = EFFECT_PIN;
    request->action.target = names_find_pin(loader, request->target, json_member(object, "pin"));
    if (request->action.target == MCU_NO_PIN) {
        return false;
    }
    node_add_button(request->action.node, request->action.target);
    return true;
}

static const block_t *find_forced(loader_t *loader, const json_t *object, action_request_t *request)
{
    const json_t *place = json_member(object, "signal");
    signal_id_t signal = names_find(loader, request->target, place);
    if (signal == NO_SIGNAL) {
        return NULL;
    }
    const block_t *block = timeline_block_of(loader->timeline, signal);
    if (!block || block->type->kind == SIGNAL_EVENT) {
        problem_set(
            loader->problem,
            "\"%s\" is not a level that the models compute. Allowed: a value of the subject "
            "or environment, a block, or a pin that the board drives; not a block's further output",
            request->target);
        json_blame(loader->problem, place);
        return NULL;
    }
    request->action.effect = EFFECT_FORCE;
    request->action.node = NULL;
    request->action.target = signal;
    timeline_add_use(loader->timeline, signal, USE_FORCED);
    return block;
}

static bool finish_fault(loader_t *loader, const json_t *object, action_request_t *request)
{
    request->action.level = request->mode == FAULT_OFF ? 0 : NAN;
    if (request->mode == FAULT_SATURATED) {
        if (!enter_node(loader, object, request)) {
            return false;
        }
        request->action.level = request->action.node->vcc_v;
    }
    return find_forced(loader, object, request) != NULL;
}

static const char *const *choices_of(const loader_t *loader, signal_id_t signal)
{
    const char *name = timeline_signal(loader->timeline, signal)->name;
    const scope_t *scope = names_strip_node(loader, &name);
    const definition_t *value = scope->definitions;
    while (value && value->signal != signal) {
        value = value->next;
    }
    return value && value->field ? value->field->choices : NULL;
}

static bool finish_set(loader_t *loader, const json_t *object, action_request_t *request)
{
    const block_t *block = find_forced(loader, object, request);
    if (!block) {
        return false;
    }
    field_t field = {.min = block->min,
                     .max = block->max,
                     .choices = choices_of(loader, block->output),
                     .is_on_off = block->type->kind == SIGNAL_SWITCH};
    json_t to = *json_member(object, "to");
    if (!field_take_as_number(&field, &to, loader->problem) ||
        !field_check_number(&field, &to, loader->problem)) {
        return false;
    }
    request->action.level = to.number;
    return !field.choices || request->action.over_s == 0 ||
           JSON_FAIL(loader->problem, json_member(object, "over_s"),
                     "a choice changes at once, and not by way of those in between");
}

static bool finish_reset(loader_t *loader, const json_t *object, action_request_t *request)
{
    request->action.effect = EFFECT_RESET;
    request->action.for_s = 0;
    return enter_node(loader, object, request);
}

static bool finish_power_cut(loader_t *loader, const json_t *object, action_request_t *request)
{
    request->action.effect = EFFECT_POWER_CUT;
    return enter_node(loader, object, request);
}

const action_kind_t action_kinds[] = {
    {"send", "sends bytes to the firmware's serial port, or to any pin", send_fields, finish_send},
    {"i2c", "writes to the chip and reads from it, as an I2C master", i2c_fields, finish_i2c},
    {"press", "presses a button, and lets go", press_fields, finish_press},
    {"fault", "makes a sensor or any other stage fail", fault_fields, finish_fault},
    {"set", "changes a value", set_fields, finish_set},
    {"reset", "pulses the chip's reset pin; RAM and parts keep their state", reset_fields,
     finish_reset},
    {"power_cut", "takes the supply from the chip and its parts; at 0 s, it makes a late start",
     power_cut_fields, finish_power_cut},
    {0},
};

static bool read_trigger(loader_t *loader, const json_t *object, action_request_t *request)
{
    action_t *action = &request->action;
    bool has_condition = !isnan(action->above) || !isnan(action->below);
    action->on = NO_SIGNAL;
    if (!request->on == (bool)isnan(action->at_s)) {
        return JSON_FAIL(loader->problem, object, "needs either \"at_s\" or \"on\"");
    }
    if (action->at_s + action->delay_s >= loader->duration_s) {
        warnings_add(loader->warnings, "%s: the run ends before this action is due",
                     json_place(loader->arena, object));
    }
    if (action->every_s > 0 && (request->on || action->every_s < SHORTEST_PERIOD_S)) {
        return JSON_FAIL(loader->problem, json_member(object, "every_s"),
                         "goes with \"at_s\", and must be %g s or more", SHORTEST_PERIOD_S);
    }
    if ((action->every_s > 0 || (action->repeat && request->on)) && !action_sends(action) &&
        isnan(action->for_s)) {
        return JSON_FAIL(loader->problem, object, "cannot repeat unless \"for_s\" ends it");
    }
    if (!request->on) {
        return !(has_condition || request->regex || action->repeat) ||
               JSON_FAIL(loader->problem, object, "above, below, regex and repeat go with \"on\"");
    }
    if (action->above >= action->below || (has_condition && request->regex)) {
        return JSON_FAIL(loader->problem, object, "its conditions can never all hold");
    }
    if (request->regex) {
        action->pattern = pattern_compile(loader->arena, request->regex, loader->problem);
        if (!action->pattern) {
            return json_blame(loader->problem, json_member(object, "regex"));
        }
    }
    field_kind_t needs = has_condition ? FIELD_VALUES : FIELD_EVENTS;
    action->on = source_read(loader, &(field_t){.kind = request->regex ? FIELD_LINES : needs},
                             json_member(object, "on"), "");
    return action->on != NO_SIGNAL;
}

static bool enter_named_node(loader_t *loader, const json_t *object, const char *name)
{
    loader->scope =
        name ? nodes_find(loader, name, json_member(object, "node"), "") : loader->scope;
    return loader->scope != NULL;
}

bool action_add(loader_t *loader, const json_t *object, bool is_live)
{
    const char *names[COUNT_OF(action_kinds)];
    for (size_t i = 0; i < COUNT_OF(action_kinds); i++) {
        names[i] = action_kinds[i].name;
    }
    int index = fields_choose_kind(object, "action", names, loader->problem);
    if (index < 0) {
        return false;
    }
    const action_kind_t *kind = &action_kinds[index];
    action_request_t request = {.action.for_s = NAN};
    bool is_read = fields_check_keys(object, action_fields, kind->fields, loader->problem) &&
                   fields_store(loader, object, action_fields, &request, "") &&
                   fields_store(loader, object, kind->fields, &request, "") &&
                   enter_named_node(loader, object, request.node) &&
                   kind->finish(loader, object, &request) && read_trigger(loader, object, &request);
    loader->scope = loader->scopes;
    if (!is_read) {
        return false;
    }
    action_t *action = ARENA_NEW(loader->arena, action_t);
    *action = request.action;
    action->arena = is_live ? loader->arena : NULL;
    action->shown_as = request.name ? timeline_find(loader->timeline, request.name) : NO_SIGNAL;
    return actions_add(loader->actions, action) ||
           JSON_FAIL(loader->problem, object, "there are more than %d actions", MAX_ACTIONS);
}

static bool declare_i2c_outputs(loader_t *loader, const json_t *name)
{
    static const signal_t outputs[] = {
        {"answer", "", "the bytes read, in hex; or else \"ack\" or \"nack\"", .kind = SIGNAL_TEXT},
        {"value", "", "the first of those bytes, as a number", .kind = SIGNAL_READING},
    };
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        signal_t signal = outputs[i];
        signal.name = arena_printf(loader->arena, "%s.%s", name->text, signal.name);
        if (!names_check_new(loader, signal.name, name)) {
            return false;
        }
        timeline_add_signal(loader->timeline, signal);
    }
    return true;
}

bool actions_declare(loader_t *loader, const json_t *list)
{
    if (!fields_expect_list(list, MAX_ACTIONS, "actions", loader->problem)) {
        return false;
    }
    JSON_FOR_EACH (object, list) {
        const char *name = json_member_text(object, "name");
        if (!name) {
            continue;
        }
        if (!names_check_new(loader, name, json_member(object, "name"))) {
            return false;
        }
        timeline_add_signal(loader->timeline, (signal_t){name, "", "on while the action lasts",
                                                         .kind = SIGNAL_SWITCH});
        const char *kind = json_member_text(object, "action");
        if (kind && strcmp(kind, "i2c") == 0 &&
            !declare_i2c_outputs(loader, json_member(object, "name"))) {
            return false;
        }
    }
    return true;
}

bool actions_read(loader_t *loader, const json_t *list)
{
    loader->actions = actions_create(loader->arena, loader->timeline, loader->rig);
    JSON_FOR_EACH (object, list) {
        if (!action_add(loader, object, false)) {
            return false;
        }
    }
    return true;
}
