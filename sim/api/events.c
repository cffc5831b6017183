#include "sim/api/events.h"

#include <string.h>

// Each has an arena of its own, so that memory does not grow with the run.
typedef struct kept {
    arena_t *arena;
    signal_id_t signal;
    int64_t time_ns;
    vitalrig_event_t event;
    struct kept *next;
} kept_t;

struct events {
    signal_id_t awaited;
    kept_t *first, *last;
    kept_t *taken;
    kept_t *latest_texts[MAX_SIGNALS]; // by signal
};

static kept_t *keep(const change_t *change)
{
    arena_t *arena = arena_create();
    kept_t *kept = ARENA_NEW(arena, kept_t);
    const char *text = change->line ? arena_copy(arena, change->line, strlen(change->line)) : NULL;
    *kept = (kept_t){arena, change->signal, change->time_ns,
                     .event = {s_from_ns(change->time_ns), change->value, text}};
    return kept;
}

static void replace(kept_t **place, kept_t *kept)
{
    arena_release(*place ? (*place)->arena : NULL);
    *place = kept;
}

static void hear(void *context, const change_t *change)
{
    events_t *events = context;
    if (!change->is_event) {
        return;
    }
    if (change->line) {
        replace(&events->latest_texts[change->signal], keep(change));
    }
    if (events->awaited == ANY_SIGNAL || events->awaited == change->signal) {
        events->awaited = ANY_SIGNAL;
        kept_t **link = events->first ? &events->last->next : &events->first;
        events->last = *link = keep(change);
    }
}

static void release(void *resource)
{
    events_t *events = resource;
    events_forget(events);
    replace(&events->taken, NULL);
    for (signal_id_t signal = 0; signal < MAX_SIGNALS; signal++) {
        replace(&events->latest_texts[signal], NULL);
    }
}

events_t *events_create(arena_t *arena, timeline_t *timeline)
{
    events_t *events = ARENA_NEW(arena, events_t);
    events->awaited = ANY_SIGNAL;
    arena_defer(arena, release, events);
    timeline_listen(timeline, (listener_t){events, .changed = hear});
    return events;
}

const char *events_latest_text(const events_t *events, signal_id_t signal)
{
    return events->latest_texts[signal] ? events->latest_texts[signal]->event.text : NULL;
}

void events_await(events_t *events, signal_id_t signal)
{
    events->awaited = signal;
}

const vitalrig_event_t *events_take(events_t *events, signal_id_t signal, int64_t last_ns)
{
    while (events->first && events->first->time_ns <= last_ns) {
        kept_t *kept = events->first;
        events->first = kept->next;
        if (kept->signal == signal) {
            replace(&events->taken, kept);
            return &kept->event;
        }
        arena_release(kept->arena);
    }
    return NULL;
}

void events_forget(events_t *events)
{
    events_take(events, NO_SIGNAL, NEVER_NS);
}
