#include "sim/probes/cpu_meter.h"

#include "sim/mcu/inspect.h"

typedef struct {
    timeline_t *timeline;
    mcu_t *mcu;
    signal_id_t load_pct, stack_bytes, free_bytes, program_bytes;
    int64_t due_ns;
    mcu_activity_t before;
} cpu_meter_t;

static int64_t read_meter(void *context, int64_t now_ns)
{
    cpu_meter_t *meter = context;
    if (now_ns >= meter->due_ns) {
        mcu_activity_t now = mcu_activity(meter->mcu);
        double slept = (double)(now.slept_cycles - meter->before.slept_cycles) /
                       (double)(now.cycles - meter->before.cycles);
        timeline_set(meter->timeline, meter->load_pct, now_ns, 100 * (1 - slept));
        double depth = mcu_take_stack_depth(meter->mcu);
        timeline_set(meter->timeline, meter->stack_bytes, now_ns, depth);
        timeline_set(meter->timeline, meter->free_bytes, now_ns,
                     mcu_stack_room(meter->mcu) - depth);
        timeline_set(meter->timeline, meter->program_bytes, now_ns, mcu_program_size(meter->mcu));
        meter->before = now;
        meter->due_ns += METER_WINDOW_NS;
    }
    return meter->due_ns;
}

void cpu_meter_attach(node_t *node)
{
    rig_t *rig = node->rig;
    cpu_meter_t *meter = ARENA_NEW(rig_arena(rig), cpu_meter_t);
    meter->timeline = rig_timeline(rig);
    meter->mcu = node->mcu;
    // A nanosecond early, so that a run of whole windows includes the reading of its last.
    meter->due_ns = METER_WINDOW_NS - 1;
    meter->load_pct =
        node_add_meter(node, "cpu.load_pct", "%", "the share of each 0.1 s for which it was awake");
    meter->stack_bytes = node_add_meter(node, "cpu.stack_bytes", "bytes",
                                        "the deepest that the stack was in that time");
    meter->free_bytes = node_add_meter(node, "cpu.free_bytes", "bytes",
                                       "the RAM that was then left below the stack");
    meter->program_bytes =
        node_add_meter(node, "cpu.program_bytes", "bytes", "the flash that the image takes");
    rig_add_ticker(rig, read_meter, meter);
}
