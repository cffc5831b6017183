#include "sim/mcu/core/scheduler.h"

#include <assert.h>

void scheduler_plan(scheduler_t *scheduler, event_t *event, cycle_t cycle)
{
    assert(cycle >= scheduler->now);
    scheduler_cancel(scheduler, event);
    event->timed = false;
    if (event->paused) {
        event->waiting = true;
        event->cycles_left = cycle - scheduler->now;
        return;
    }
    event_t **link = &scheduler->first;
    while (*link && (*link)->cycle <= cycle) {
        link = &(*link)->next;
    }
    event->cycle = cycle;
    event->planned = true;
    event->next = *link;
    *link = event;
    core_stop_by(scheduler->core, cycle);
}

void scheduler_plan_ns(scheduler_t *scheduler, event_t *event, int64_t time_ns)
{
    cycle_t cycle = core_cycle_from_ns(scheduler->core, time_ns);
    scheduler_plan(scheduler, event, cycle > scheduler->now ? cycle : scheduler->now);
    event->timed = true;
    event->time_ns = time_ns;
}

void scheduler_cancel(scheduler_t *scheduler, event_t *event)
{
    event->waiting = false;
    if (!event->planned) {
        return;
    }
    event_t **link = &scheduler->first;
    while (*link != event) {
        link = &(*link)->next;
    }
    *link = event->next;
    event->planned = false;
}

void scheduler_pause(scheduler_t *scheduler, event_t *event, bool paused)
{
    event->paused = paused;
    if (paused && event->planned) {
        scheduler_plan(scheduler, event, event->cycle);
    } else if (!paused && event->waiting) {
        scheduler_plan(scheduler, event, scheduler->now + event->cycles_left);
    }
}

void scheduler_retime(scheduler_t *scheduler)
{
    event_t *next = scheduler->first;
    scheduler->first = NULL;
    for (event_t *event = next; event; event = next) {
        next = event->next;
        event->planned = false;
        if (event->timed) {
            scheduler_plan_ns(scheduler, event, event->time_ns);
        } else {
            scheduler_plan(scheduler, event, event->cycle);
        }
    }
}

void scheduler_reset(scheduler_t *scheduler)
{
    for (event_t *event = scheduler->first; event; event = event->next) {
        if (!event->outlasts_reset) {
            scheduler_cancel(scheduler, event);
        }
    }
}
