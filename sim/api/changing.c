// The library's functions that act on a run. Each makes an action such as a scenario has.
#include "sim/api/handle.h"

// The action must lie in the call's scratch memory, which goes with it.
static int perform(vitalrig_t *rig, json_t *action)
{
    scenario_t *scenario = rig->run->scenario;
    if (!json_member(action, "at_s") && !json_member(action, "on")) {
        json_put_number(rig->scratch, action, "at_s", s_from_ns(run_now_ns(rig->run)));
    }
    if (!scenario_add_live_action(scenario, action, rig->scratch, &rig->error)) {
        return VITALRIG_BAD_INPUT;
    }
    rig->scratch = NULL;
    rig_tick(scenario->rig);
    return VITALRIG_OK;
}

static json_t *new_action(vitalrig_t *rig, const char *kind, const char *key, const char *text)
{
    json_t *action = json_new_object(rig->scratch, rig->function);
    json_put_text(rig->scratch, action, "action", kind);
    json_put_text(rig->scratch, action, key, text);
    return action;
}

static int hold(vitalrig_t *rig, json_t *action, const char *key, double value)
{
    if (!isfinite(value)) {
        return call_fail(rig, VITALRIG_BAD_INPUT, "expected a finite number, but found %g", value);
    }
    json_put_number(rig->scratch, action, key, value);
    json_put_number(rig->scratch, action, "for_s", MAX_TIME_S);
    return perform(rig, action);
}

int vitalrig_set(vitalrig_t *rig, const char *signal, double value)
{
    CALL(rig, NEEDS_UNENDED_RUN, signal != NULL,
         hold(rig, new_action(rig, "set", "signal", signal), "to", value));
}

int vitalrig_drive(vitalrig_t *rig, const char *pin, double voltage_v)
{
    CALL(rig, NEEDS_UNENDED_RUN, pin != NULL,
         hold(rig, new_action(rig, "press", "pin", pin), "to_v", voltage_v));
}

static int release(vitalrig_t *rig, const char *name)
{
    scenario_t *scenario = rig->run->scenario;
    if (!scenario_release(scenario, name, rig->function, &rig->error)) {
        return VITALRIG_BAD_INPUT;
    }
    rig_tick(scenario->rig);
    return VITALRIG_OK;
}

int vitalrig_release(vitalrig_t *rig, const char *name)
{
    CALL(rig, NEEDS_UNENDED_RUN, name != NULL, release(rig, name));
}

static int send_text(vitalrig_t *rig, const char *node, const char *text)
{
    json_t *action = new_action(rig, "send", "text", text);
    if (node) {
        json_put_text(rig->scratch, action, "node", node);
    }
    return perform(rig, action);
}

int vitalrig_send(vitalrig_t *rig, const char *node, const char *text)
{
    CALL(rig, NEEDS_UNENDED_RUN, text != NULL, send_text(rig, node, text));
}

static int act(vitalrig_t *rig, const char *text)
{
    json_t *action = json_parse_option(rig->scratch, text, rig->function, &rig->error);
    if (!action) {
        return VITALRIG_BAD_INPUT;
    }
    if (action->kind != JSON_OBJECT) {
        return bad_input_unless(JSON_MISMATCH(&rig->error, action, "one action, in { }"));
    }
    if (json_member(action, "name")) {
        return call_fail(rig, VITALRIG_BAD_INPUT, "only a scenario's own actions take a \"name\"");
    }
    const json_t *at = json_member(action, "at_s");
    if (at && at->kind == JSON_NUMBER && at->number < s_from_ns(rig->asked_ns)) {
        return call_fail(rig, VITALRIG_MISUSE, "%.9g s is not ahead: the run is at %.9g s",
                         at->number, vitalrig_time(rig));
    }
    return perform(rig, action);
}

int vitalrig_act(vitalrig_t *rig, const char *json)
{
    CALL(rig, NEEDS_UNENDED_RUN, json != NULL, act(rig, json));
}
