#include "sim/run/adc_meter.h"

// Rate and jitter are read off the first sample that comes this long after their last reading.
#define WINDOW_NS NS_PER_S

struct adc_meter {
    timeline_t *timeline;
    signal_id_t sample_v, rate_hz, jitter_s;

    int64_t previous_ns; // negative before the first sample
    int64_t intervals, total_ns, shortest_ns, longest_ns;
};

adc_meter_t *adc_meter_create(node_t *node, int channel)
{
    arena_t *arena = node->arena;
    adc_meter_t *meter = ARENA_NEW(arena, adc_meter_t);
    meter->timeline = node->timeline;
    meter->previous_ns = -1;
    meter->sample_v = node_add_meter(node, arena_printf(arena, "adc%d.sample_v", channel), "V",
                                     "each voltage that the ADC took, at its sample instant");
    meter->rate_hz = node_add_meter(node, arena_printf(arena, "adc%d.rate_hz", channel), "Hz",
                                    "the achieved sample rate, read once a second");
    meter->jitter_s =
        node_add_meter(node, arena_printf(arena, "adc%d.jitter_s", channel), "s",
                       "the longest less the shortest sample interval in that second");
    return meter;
}

static void add_interval(adc_meter_t *meter, int64_t interval_ns)
{
    if (meter->intervals == 0 || interval_ns < meter->shortest_ns) {
        meter->shortest_ns = interval_ns;
    }
    if (meter->intervals == 0 || interval_ns > meter->longest_ns) {
        meter->longest_ns = interval_ns;
    }
    meter->intervals++;
    meter->total_ns += interval_ns;
}

void adc_meter_add(adc_meter_t *meter, double voltage_v, int64_t time_ns)
{
    timeline_set(meter->timeline, meter->sample_v, time_ns, voltage_v);
    if (meter->previous_ns >= 0) {
        add_interval(meter, time_ns - meter->previous_ns);
    }
    meter->previous_ns = time_ns;

    if (meter->total_ns >= WINDOW_NS) {
        timeline_set(meter->timeline, meter->rate_hz, time_ns,
                     (double)meter->intervals / s_from_ns(meter->total_ns));
        timeline_set(meter->timeline, meter->jitter_s, time_ns,
                     s_from_ns(meter->longest_ns - meter->shortest_ns));
        meter->intervals = 0;
        meter->total_ns = 0;
    }
}

signal_id_t adc_meter_samples(const adc_meter_t *meter)
{
    return meter->sample_v;
}
