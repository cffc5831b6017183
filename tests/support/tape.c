#include "tests/support/tape.h"

static void keep(void *context, const change_t *change)
{
    tape_t *tape = context;
    if (change->signal != tape->signal) {
        return;
    }
    if (tape->count == tape->room) {
        tape->room *= 2;
        tape->entries = memcpy(ARENA_ARRAY(test_arena(), tape_entry_t, tape->room), tape->entries,
                               tape->count * sizeof *tape->entries);
    }
    tape->entries[tape->count++] =
        (tape_entry_t){s_from_ns(change->time_ns), change->value,
                       change->line ? TEXT("%s", change->line) : NULL, change->is_event};
}

const tape_t *tape_record(scenario_t *scenario, const char *name)
{
    tape_t *tape = ARENA_NEW(test_arena(), tape_t);
    *tape = (tape_t){.signal = signal_named(scenario, name), .room = 64};
    tape->entries = ARENA_ARRAY(test_arena(), tape_entry_t, tape->room);
    timeline_listen(scenario->timeline, (listener_t){tape, .changed = keep});
    return tape;
}
