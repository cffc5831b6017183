// The peripherals' time, and what they have planned. An event fires between instructions or
// before a register access, but always sees `now` as the very cycle that it asked for.
#pragma once

#include "sim/mcu/core/core.h"

// Owned by its peripheral. Set `fire`, `context` and perhaps `outlasts_reset`, and zero the rest.
typedef struct event {
    void (*fire)(void *context);
    void *context;
    bool outlasts_reset;

    cycle_t cycle;
    bool planned;
    bool timed; // planned for `time_ns`, by a clock other than the processor's
    int64_t time_ns;
    bool paused, waiting; // its clock is stopped; and it is due `cycles_left` after that restarts
    cycle_t cycles_left;
    struct event *next;
} event_t;

typedef struct scheduler {
    core_t *core;
    cycle_t now;
    event_t *first;                                      // by cycle, then in the order of planning
    void (*device_planned)(struct scheduler *scheduler); // hears of device timers; may be NULL
} scheduler_t;

// Plans or moves the event. The cycle must not lie before `now`.
void scheduler_plan(scheduler_t *scheduler, event_t *event, cycle_t cycle);

// Likewise, for the first cycle at or after the time, whatever becomes of the clock's rate.
void scheduler_plan_ns(scheduler_t *scheduler, event_t *event, int64_t time_ns);

void scheduler_cancel(scheduler_t *scheduler, event_t *event);

// Cycles that pass while an event is paused do not bring it closer.
void scheduler_pause(scheduler_t *scheduler, event_t *event, bool paused);

// To be called after the clock's rate has changed.
void scheduler_retime(scheduler_t *scheduler);

// Cancels every event but those that outlast a reset.
void scheduler_reset(scheduler_t *scheduler);

static inline cycle_t scheduler_next_cycle(const scheduler_t *scheduler)
{
    return scheduler->first ? scheduler->first->cycle : NEVER_CYCLE;
}

// Fires what is due up to and including the cycle.
static inline void scheduler_advance(scheduler_t *scheduler, cycle_t cycle)
{
    while (scheduler->first && scheduler->first->cycle <= cycle) {
        event_t *event = scheduler->first;
        scheduler->first = event->next;
        scheduler->now = event->cycle;
        event->planned = false;
        event->fire(event->context);
    }
    if (cycle > scheduler->now) {
        scheduler->now = cycle;
    }
}
