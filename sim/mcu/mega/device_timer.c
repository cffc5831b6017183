#include "sim/mcu/mega/device_timer.h"

#include "models/units.h"
#include "sim/mcu/mega/bus.h"

struct device_timer {
    bus_t *bus;
    device_ring_t ring;
    void *context;
    event_t event;
};

static void on_due(void *context)
{
    const device_timer_t *timer = context;
    int64_t now_ns = bus_now_ns(timer->bus);
    int64_t due_ns = timer->event.time_ns;
    timer->ring(timer->context, now_ns > due_ns ? now_ns : due_ns);
}

device_timer_t *device_timer_create(arena_t *arena, bus_t *bus, device_ring_t ring, void *context)
{
    device_timer_t *timer = ARENA_NEW(arena, device_timer_t);
    *timer = (device_timer_t){bus, ring, context, {on_due, timer, .outlasts_reset = true}};
    return timer;
}

void device_timer_set(device_timer_t *timer, int64_t time_ns)
{
    if (time_ns == NEVER_NS) {
        scheduler_cancel(&timer->bus->scheduler, &timer->event);
    } else {
        scheduler_plan_ns(&timer->bus->scheduler, &timer->event, time_ns);
    }
}
