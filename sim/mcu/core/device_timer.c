#include "sim/mcu/core/device_timer.h"

#include "models/units.h"
#include "sim/mcu/core/scheduler.h"

struct device_timer {
    scheduler_t *scheduler;
    device_ring_t ring;
    void *context;
    event_t event;
};

static void on_due(void *context)
{
    const device_timer_t *timer = context;
    timer->ring(timer->context, timer->event.time_ns);
}

device_timer_t *device_timer_create(arena_t *arena, scheduler_t *scheduler, device_ring_t ring,
                                    void *context)
{
    device_timer_t *timer = ARENA_NEW(arena, device_timer_t);
    *timer = (device_timer_t){scheduler, ring, context, {on_due, timer, .outlasts_reset = true}};
    return timer;
}

void device_timer_set(device_timer_t *timer, int64_t time_ns)
{
    scheduler_t *scheduler = timer->scheduler;
    if (time_ns == NEVER_NS) {
        scheduler_cancel(scheduler, &timer->event);
        return;
    }
    scheduler_plan_ns(scheduler, &timer->event, time_ns);
    if (scheduler->device_planned) {
        scheduler->device_planned(scheduler);
    }
}

int64_t device_timer_cycle_ns(const device_timer_t *timer, int64_t time_ns)
{
    const core_t *core = timer->scheduler->core;
    return core_ns_from_cycle(core, core_cycle_from_ns(core, time_ns));
}
