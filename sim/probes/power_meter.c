#include "sim/probes/power_meter.h"

#include "sim/mcu/inspect.h"
#include "sim/probes/cpu_meter.h"

struct power_meter {
    node_t *node;
    rig_t *rig;
    timeline_t *timeline;
    consumer_t *consumers;
    double battery_mah;
    signal_id_t current_ma, peak_current_ma, mean_current_ma, energy_mj, battery_life_h;
    int64_t read_ns; // the end of the latest window
};

void consumer_draw(consumer_t *consumer, int64_t time_ns, double current_ma)
{
    consumer->wanted_ma = current_ma;
    drain_set(&consumer->drain, time_ns, consumer->node->is_powered ? current_ma : 0);
}

double consumer_charge_mc(const consumer_t *consumer, int64_t time_ns)
{
    bool is_chip = consumer == consumer->node->power_meter->consumers;
    return is_chip ? mcu_charge_mc(consumer->node->mcu, time_ns)
                   : drain_charge_mc(&consumer->drain, time_ns);
}

static void follow_power(void *context, bool is_powered, int64_t time_ns)
{
    (void)is_powered;
    const power_meter_t *meter = context;
    for (consumer_t *part = meter->consumers->next; part; part = part->next) {
        consumer_draw(part, time_ns, part->wanted_ma);
    }
}

// A reading covers its own instant, so that the last ends with the run.
static void publish(power_meter_t *meter, int64_t now_ns)
{
    timeline_t *timeline = meter->timeline;
    int64_t end_ns = now_ns + 1;
    double window_s = s_from_ns(end_ns - meter->read_ns);
    double total_mc = 0;
    double total_ma = 0;
    double peak_ma = mcu_take_peak_ma(meter->node->mcu);
    for (consumer_t *consumer = meter->consumers; consumer; consumer = consumer->next) {
        double charge_mc = consumer_charge_mc(consumer, end_ns);
        double current_ma = fmax(0, charge_mc - consumer->read_mc) / window_s;
        timeline_set(timeline, consumer->current_ma, now_ns, current_ma);
        timeline_set(timeline, consumer->mean_current_ma, now_ns, charge_mc / s_from_ns(end_ns));
        consumer->read_mc = charge_mc;
        total_mc += charge_mc;
        total_ma += current_ma;
        peak_ma += drain_take_peak_ma(&consumer->drain);
    }
    double mean_ma = total_mc / s_from_ns(end_ns);
    timeline_set(timeline, meter->current_ma, now_ns, total_ma);
    timeline_set(timeline, meter->peak_current_ma, now_ns, peak_ma);
    timeline_set(timeline, meter->mean_current_ma, now_ns, mean_ma);
    timeline_set(timeline, meter->energy_mj, now_ns, total_mc * meter->node->vcc_v);
    if (meter->battery_mah > 0 && mean_ma > 0) {
        timeline_set(timeline, meter->battery_life_h, now_ns, meter->battery_mah / mean_ma);
    }
    meter->read_ns = end_ns;
}

static int64_t read_meter(void *context, int64_t now_ns)
{
    power_meter_t *meter = context;
    int64_t due_ns = (meter->read_ns / METER_WINDOW_NS + 1) * METER_WINDOW_NS - 1;
    if (now_ns < due_ns && (!rig_has_ended(meter->rig) || now_ns < meter->read_ns)) {
        return due_ns;
    }
    publish(meter, now_ns);
    return due_ns + METER_WINDOW_NS;
}

static signal_id_t add_accruing(const power_meter_t *meter, accrual_t accrual, const char *name,
                                const char *unit, const char *help)
{
    signal_id_t signal = node_add_meter(meter->node, name, unit, help);
    timeline_set_meaning(meter->timeline, signal,
                         (meaning_t){accrual, .paused_by = NO_SIGNAL, .rate_of = NO_SIGNAL});
    return signal;
}

consumer_t *power_meter_add(power_meter_t *meter, const char *name)
{
    arena_t *arena = rig_arena(meter->rig);
    consumer_t **link = &meter->consumers;
    while (*link) {
        link = &(*link)->next;
    }
    consumer_t *consumer = *link = ARENA_NEW(arena, consumer_t);
    consumer->name = name;
    consumer->node = meter->node;
    consumer->current_ma =
        node_add_meter(meter->node, arena_printf(arena, "power.%s.current_ma", name), "mA",
                       "its part of `power.current_ma`");
    consumer->mean_current_ma =
        add_accruing(meter, ACCRUAL_MEAN, arena_printf(arena, "power.%s.mean_current_ma", name),
                     "mA", "its part of `power.mean_current_ma`");
    return consumer;
}

power_meter_t *power_meter_attach(node_t *node, double battery_mah)
{
    rig_t *rig = node->rig;
    power_meter_t *meter = ARENA_NEW(rig_arena(rig), power_meter_t);
    *meter = (power_meter_t){.node = node, .rig = rig, .timeline = rig_timeline(rig)};
    meter->current_ma = node_add_meter(node, "power.current_ma", "mA",
                                       "what the board draws, as the mean of each 0.1 s");
    meter->peak_current_ma =
        node_add_meter(node, "power.peak_current_ma", "mA",
                       "the sum of the peaks of the chip and the parts in that time");
    meter->mean_current_ma = add_accruing(meter, ACCRUAL_MEAN, "power.mean_current_ma", "mA",
                                          "the mean so far; to `range`, that of its window");
    meter->energy_mj = add_accruing(meter, ACCRUAL_SUM, "power.energy_mj", "mJ",
                                    "used so far; to `range`, within its window");
    meter->battery_life_h = add_accruing(meter, ACCRUAL_INVERSE_MEAN, "power.battery_life_h", "h",
                                         "the board's `battery_mah` over that mean current");
    meter->battery_mah = battery_mah;
    timeline_explain_silence(meter->timeline, meter->battery_life_h,
                             battery_mah > 0 ? NULL : "the board has no \"battery_mah\"");
    power_meter_add(meter, "cpu");
    node_listen_to_power(node, follow_power, meter);
    rig_add_ticker(rig, read_meter, meter);
    return meter;
}

const consumer_t *power_meter_consumers(const power_meter_t *meter)
{
    return meter->consumers;
}
