#include "sim/probes/probes.h"

const char *const edge_names[] = {"rising", "falling", "both", NULL};

typedef struct {
    timeline_t *timeline;
    signal_id_t output;
    edge_t edge;
    int64_t gap_ns, quiet_from_ns;
} edge_probe_t;

static void note_edge(void *context, const change_t *change)
{
    edge_probe_t *probe = context;
    if (change->is_initial || probe->edge == (change->is_event ? EDGE_FALLING : EDGE_RISING)) {
        return;
    }
    if (change->time_ns >= probe->quiet_from_ns) {
        timeline_set(probe->timeline, probe->output, change->time_ns, 1);
    }
    probe->quiet_from_ns = change->time_ns + probe->gap_ns;
}

void probe_edges(arena_t *arena, timeline_t *timeline, signal_id_t level, edge_t edge,
                 int64_t gap_ns, signal_id_t output)
{
    edge_probe_t *probe = ARENA_NEW(arena, edge_probe_t);
    *probe = (edge_probe_t){timeline, output, edge, .gap_ns = gap_ns};
    timeline_follow(timeline, level, (listener_t){probe, .changed = note_edge});
}
