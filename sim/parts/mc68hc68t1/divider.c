#include "sim/parts/mc68hc68t1/divider.h"

#define FIRST_TAP_HZ 2048
#define LAST_FREE_TAP 5

static int64_t time_of(const divider_chain_t *chain, int64_t tick)
{
    return chain->base_ns + (int64_t)ceil((double)(tick - chain->base_tick) * chain->tick_ns);
}

// Agrees with time_of() whatever the rounding.
static int64_t tick_at(const divider_chain_t *chain, int64_t time_ns)
{
    int64_t tick =
        chain->base_tick + (int64_t)((double)(time_ns - chain->base_ns) / chain->tick_ns) + 1;
    while (time_of(chain, tick) > time_ns) {
        tick--;
    }
    return tick;
}

void chain_set_rate(divider_chain_t *chain, double rate, int64_t time_ns)
{
    double tick_ns = 1e9 / (FIRST_TAP_HZ * rate);
    if (tick_ns != chain->tick_ns) {
        chain->base_tick = chain->tick_ns > 0 ? tick_at(chain, time_ns) : 0;
        chain->base_ns = time_ns;
        chain->tick_ns = tick_ns;
    }
}

void chain_set_started(divider_chain_t *chain, bool is_started, int64_t time_ns)
{
    if (is_started && !chain->is_started) {
        chain->start_tick = tick_at(chain, time_ns) >> LAST_FREE_TAP << LAST_FREE_TAP;
    }
    chain->is_started = is_started;
}

static bool is_held(const divider_chain_t *chain, unsigned tap)
{
    return tap > LAST_FREE_TAP && !chain->is_started;
}

static int64_t first_tick(const divider_chain_t *chain, unsigned tap)
{
    return tap > LAST_FREE_TAP ? chain->start_tick : 0;
}

int64_t chain_count(const divider_chain_t *chain, unsigned tap, int64_t time_ns)
{
    return is_held(chain, tap) ? 0 : (tick_at(chain, time_ns) - first_tick(chain, tap)) >> tap;
}

int64_t chain_next_ns(const divider_chain_t *chain, unsigned tap, int64_t time_ns)
{
    if (is_held(chain, tap)) {
        return NEVER_NS;
    }
    return time_of(chain, first_tick(chain, tap) + ((chain_count(chain, tap, time_ns) + 1) << tap));
}
