#include "sim/probes/outlet.h"

static void give_if_due(outlet_t *outlet, int64_t time_ns)
{
    if (outlet->holds && time_ns >= outlet->due_ns) {
        outlet->due_ns = outlet->every_ns > 0 ? time_ns + outlet->every_ns : 0;
        timeline_set(outlet->timeline, outlet->signal, time_ns, outlet->held);
    }
}

static int64_t repeat(void *context, int64_t now_ns)
{
    give_if_due(context, now_ns);
    return NEVER_NS;
}

void outlet_repeat(outlet_t *outlet, rig_t *rig)
{
    rig_add_ticker(rig, repeat, outlet);
}

void outlet_put(outlet_t *outlet, int64_t time_ns, double value)
{
    outlet->holds =
        !outlet->gives_only_rises || (outlet->held <= outlet->level && value > outlet->level);
    outlet->held = value;
    for (size_t i = 0; i < outlet->placeholder_count; i++) {
        outlet->holds &= value != outlet->placeholders[i];
    }
    give_if_due(outlet, time_ns);
}

void outlet_withdraw(outlet_t *outlet)
{
    outlet->holds = false;
}
