#include <string.h>

#include "sim/probes/probes.h"
#include "sim/run/variable.h"

// How soon to look again at a variable that was caught half written, and how often at most.
#define RETRY_NS 1000
#define MAX_RETRIES 32

typedef struct {
    node_t *node;
    image_variable_t variable;
    outlet_t *outlet;
    bool was_read;
    uint8_t bytes[MAX_VARIABLE_SIZE];
    int retries;
} watch_t;

static int64_t look(void *context, int64_t now_ns)
{
    watch_t *watch = context;
    mcu_t *mcu = watch->node->mcu;
    const uint8_t *bytes = mcu_variable(mcu, &watch->variable);
    if (!mcu_is_in_main(mcu) ||
        (watch->was_read && memcmp(bytes, watch->bytes, watch->variable.size) == 0)) {
        return NEVER_NS;
    }
    if (mcu_is_storing(mcu, &watch->variable)) {
        return ++watch->retries % MAX_RETRIES != 0 ? now_ns + RETRY_NS : NEVER_NS;
    }
    watch->retries = 0;
    watch->was_read = true;
    memcpy(watch->bytes, bytes, watch->variable.size);
    outlet_put(watch->outlet, now_ns, variable_decode(&watch->variable, bytes));
    return NEVER_NS;
}

void probe_variable(arena_t *arena, node_t *node, const image_variable_t *variable,
                    outlet_t *outlet)
{
    watch_t *watch = ARENA_NEW(arena, watch_t);
    *watch = (watch_t){node, *variable, .outlet = outlet};
    rig_add_ticker(node->rig, look, watch);
}
