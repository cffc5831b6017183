#include "sim/run/wire.h"

#define MAX_EDGES 4096 // on their way at one time

typedef struct {
    rig_t *rig;
    timeline_t *timeline;
    const char *place;
    signal_id_t far_end;
    int64_t arrivals_ns[MAX_EDGES]; // rises and falls by turns
    uint64_t sent, arrived;
    bool has_warned;
} wire_t;

static void send_edge(void *context, const change_t *change)
{
    wire_t *wire = context;
    if (wire->sent - wire->arrived < MAX_EDGES) {
        wire->arrivals_ns[wire->sent++ % MAX_EDGES] =
            change->time_ns + timeline_grid_ns(wire->timeline);
        return;
    }
    wire->sent--; // this edge undoes the one before
    if (!wire->has_warned) {
        wire->has_warned = true;
        warnings_add(rig_warnings(wire->rig),
                     "%s: pulses are lost from %.6g s on, as there are more than %d edges in one "
                     "step; shorten \"step_s\"",
                     wire->place, s_from_ns(change->time_ns), MAX_EDGES);
    }
}

static int64_t next_arrival_ns(const wire_t *wire)
{
    return wire->arrived < wire->sent ? wire->arrivals_ns[wire->arrived % MAX_EDGES] : NEVER_NS;
}

// One at a time, so that the receiver is told of each.
static int64_t deliver_edge(void *context, int64_t now_ns)
{
    wire_t *wire = context;
    if (next_arrival_ns(wire) <= now_ns) {
        timeline_set(wire->timeline, wire->far_end, now_ns, (double)(++wire->arrived % 2));
    }
    return next_arrival_ns(wire) > now_ns ? next_arrival_ns(wire) : now_ns + 1;
}

signal_id_t wire_from_pin(rig_t *rig, signal_id_t pin, const char *place)
{
    timeline_t *timeline = rig_timeline(rig);
    signal_t far_end = {
        .kind = SIGNAL_SWITCH, .role = ROLE_PIN, .high_v = timeline_signal(timeline, pin)->high_v};
    wire_t *wire = ARENA_NEW(rig_arena(rig), wire_t);
    wire->rig = rig;
    wire->timeline = timeline;
    wire->place = place;
    wire->far_end = timeline_add_signal(timeline, far_end);
    timeline_follow(timeline, pin, (listener_t){wire, .changed = send_edge});
    rig_add_ticker(rig, deliver_edge, wire);
    return wire->far_end;
}
