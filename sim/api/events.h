// What a run's signals have done, kept for a program that asks afterwards.
#pragma once

#include "sim/api/vitalrig.h"
#include "sim/timeline/timeline.h"

typedef struct events events_t;

events_t *events_create(arena_t *arena, timeline_t *timeline);

// Of a text signal; NULL before its first.
const char *events_latest_text(const events_t *events, signal_id_t signal);

#define ANY_SIGNAL (NO_SIGNAL - 1)

// Keeps the next event of this signal, and all after it. At first, that is ANY_SIGNAL.
void events_await(events_t *events, signal_id_t signal);

// Drops what is kept up to the signal's first event, and gives that, which lasts until the next
// call. NULL if it has none by `last_ns`.
const vitalrig_event_t *events_take(events_t *events, signal_id_t signal, int64_t last_ns);

// Drops all that is kept.
void events_forget(events_t *events);
