// The library's functions that reach into the firmware's variables.

#include "sim/api/handle.h"
#include "sim/run/variable.h"

// How soon to look again at a variable that is half stored, and how often at most.
#define RETRY_NS 250
#define MAX_RETRIES 256

static int find(vitalrig_t *rig, const char *name, image_variable_t *variable, uint8_t **bytes)
{
    node_t *node =
        scenario_find_variable(rig->run->scenario, name, rig->function, variable, &rig->error);
    if (!node) {
        return VITALRIG_BAD_INPUT;
    }
    mcu_t *mcu = node->mcu;
    if (!mcu_is_in_main(mcu)) {
        return call_fail(rig, VITALRIG_MISUSE,
                         "\"%s\" has no value until main() begins; to give it one, override "
                         "firmware.set.NAME",
                         name);
    }
    *bytes = mcu_variable(mcu, variable);
    int code = VITALRIG_OK;
    // The caller did not ask for this time, so may still name an instant within it.
    int64_t asked_ns = rig->asked_ns;
    for (int i = 0; i < MAX_RETRIES && !rig->run->has_ended && mcu_is_storing(mcu, variable); i++) {
        code = call_run_until(rig, run_now_ns(rig->run) + RETRY_NS);
    }
    rig->asked_ns = asked_ns;
    return code;
}

static int read_variable(vitalrig_t *rig, const char *name, double *value)
{
    image_variable_t variable;
    uint8_t *bytes = NULL;
    int code = find(rig, name, &variable, &bytes);
    if (code == VITALRIG_OK) {
        *value = variable_decode(&variable, bytes);
    }
    return code;
}

int vitalrig_read_variable(vitalrig_t *rig, const char *name, double *value)
{
    CALL(rig, NEEDS_STARTED_RUN, name && value, read_variable(rig, name, value));
}

static int write_variable(vitalrig_t *rig, const char *name, double value)
{
    image_variable_t variable;
    uint8_t *bytes = NULL;
    int code = find(rig, name, &variable, &bytes);
    if (code == VITALRIG_OK && !variable_encode(&variable, value, bytes, &rig->error)) {
        problem_prefix(&rig->error, "%s: %s: ", rig->function, name);
        return VITALRIG_BAD_INPUT;
    }
    return code;
}

int vitalrig_write_variable(vitalrig_t *rig, const char *name, double value)
{
    CALL(rig, NEEDS_UNENDED_RUN, name != NULL, write_variable(rig, name, value));
}
