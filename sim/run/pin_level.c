#include "sim/run/pin_level.h"

typedef struct {
    rig_t *rig;
    net_t *net;
    signal_id_t output;
    bool needs_open_drain; // until the net is such a line, the output is left alone
    bool is_on;
} pin_probe_t;

// Under a sensor's voltage, or with nothing but the chip's weak pull-up, a probe shows only what
// is driven: it then stands for an LED, or feeds the circuit that the sensor is part of.
static bool shows_high(const net_t *net)
{
    net_drawing_t drawing = net_drawing(net);
    if (drawing != NET_NOT_DRAWN) {
        return drawing == NET_DRAWN_HIGH && (net_is_high(net) || !net_strongest(net));
    }
    if (!net_is_high(net)) {
        return false;
    }
    net_strength_t strength = net_strongest(net)->strength;
    return strength != NET_SOURCE && (strength != NET_PULL_UP || net_driver_count(net) > 1);
}

static void follow_net(void *context, int64_t time_ns)
{
    pin_probe_t *probe = context;
    if (probe->needs_open_drain && !net_is_open_drain(probe->net)) {
        return;
    }
    if (shows_high(probe->net) == probe->is_on || !rig_reach(probe->rig, time_ns)) {
        return;
    }
    probe->is_on = shows_high(probe->net);
    int64_t now_ns = rig_now_ns(probe->rig);
    if (now_ns == 0) {
        timeline_set_initial(rig_timeline(probe->rig), probe->output, probe->is_on);
    } else {
        timeline_set(rig_timeline(probe->rig), probe->output, now_ns, probe->is_on);
    }
}

static void attach(node_t *node, int pin, signal_id_t output, bool needs_open_drain)
{
    rig_t *rig = node->rig;
    net_t *net = mcu_net(node->mcu, pin);
    pin_probe_t *probe = ARENA_NEW(rig_arena(rig), pin_probe_t);
    *probe = (pin_probe_t){rig, net, output, .needs_open_drain = needs_open_drain};
    rig_watch_net(rig, net, follow_net, probe);
}

void probe_pin(node_t *node, int pin, signal_id_t output)
{
    attach(node, pin, output, false);
}

void probe_open_drain_pin(node_t *node, int pin, signal_id_t output)
{
    attach(node, pin, output, true);
}
