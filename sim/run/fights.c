#include "sim/run/fights.h"

// Two drivers that hand a line over may overlap for this long without harm.
#define HANDOVER_NS 2000

typedef struct fights fights_t;

typedef struct {
    fights_t *fights;
    const net_t *net;
    const net_driver_t *high, *low; // NULL unless they are fighting
    int64_t since_ns;
    bool has_warned;
} fight_t;

struct fights {
    warnings_t *warnings;
    fight_t pins[MCU_MAX_PINS];
    size_t unreported_count; // of those under way
};

// Every pin of a net words it alike, so the user reads it once.
static void warn_if_long(fight_t *fight, int64_t now_ns)
{
    if (fight->high && now_ns - fight->since_ns > HANDOVER_NS) {
        warnings_add(fight->fights->warnings,
                     "at %.6g s: two drivers fight: %s drives %s high while %s drives %s low",
                     s_from_ns(fight->since_ns), fight->high->name, net_name(fight->high->net),
                     fight->low->name, net_name(fight->low->net));
        fight->has_warned = true;
        fight->high = NULL;
        fight->fights->unreported_count--;
    }
}

static void hear_net(void *context, int64_t time_ns)
{
    fight_t *fight = context;
    const net_driver_t *opponent = net_opponent(fight->net);
    warn_if_long(fight, time_ns);
    if (opponent && !fight->high && !fight->has_warned) {
        const net_driver_t *strongest = net_strongest(fight->net);
        bool wins_high = strongest->voltage_v > opponent->voltage_v;
        fight->high = wins_high ? strongest : opponent;
        fight->low = wins_high ? opponent : strongest;
        fight->since_ns = time_ns;
        fight->fights->unreported_count++;
    } else if (!opponent && fight->high) {
        fight->high = NULL;
        fight->fights->unreported_count--;
    }
}

static int64_t check_those_under_way(void *context, int64_t now_ns)
{
    fights_t *fights = context;
    for (int pin = 0; fights->unreported_count > 0 && pin < MCU_MAX_PINS; pin++) {
        warn_if_long(&fights->pins[pin], now_ns);
    }
    return NEVER_NS;
}

void fights_attach(node_t *node)
{
    rig_t *rig = node->rig;
    fights_t *fights = ARENA_NEW(rig_arena(rig), fights_t);
    fights->warnings = rig_warnings(rig);
    for (int pin = 0; pin < MCU_MAX_PINS; pin++) {
        net_t *net = mcu_net(node->mcu, pin);
        fights->pins[pin] = (fight_t){fights, .net = net};
        net_listen_to_fights(net, hear_net, &fights->pins[pin]);
    }
    rig_add_ticker(rig, check_those_under_way, fights);
}
