// The run loop: any number of processors and one timeline, kept in step.
#pragma once

#include "sim/mcu/mcu.h"
#include "sim/timeline/timeline.h"

#define MAX_NODES 32

typedef struct rig rig_t;
typedef struct node node_t;

typedef struct {
    node_t *node;
    mcu_t *mcu;
    const char *label;             // begins the message of a crash
    void (*refresh)(node_t *node); // after the tickers
    void (*finish)(node_t *node);  // at the end of the run
} processor_t;

rig_t *rig_create(arena_t *arena, timeline_t *timeline, warnings_t *warnings);

void rig_add_processor(rig_t *rig, processor_t processor);

// In the order in which they were added; NULL past the last.
node_t *rig_node(const rig_t *rig, size_t index);

arena_t *rig_arena(rig_t *rig);
timeline_t *rig_timeline(rig_t *rig);
warnings_t *rig_warnings(rig_t *rig);

// Zeroed memory, the same for everyone in this run who asks with the same key.
void *rig_shared(rig_t *rig, const void *key, size_t size);

// Something that needs the processors to stand still. It is called at the start and after every
// step, and returns a later time at which it must be called too, or NEVER_NS.
typedef int64_t (*tick_t)(void *context, int64_t now_ns);
void rig_add_ticker(rig_t *rig, tick_t tick, void *context);
int64_t rig_next_tick_ns(const rig_t *rig);

// Watches a net: calls back at time 0, when every net has its first level, and from then on as
// net_listen_closely() does.
void rig_watch_net(rig_t *rig, net_t *net, net_change_t change, void *context);

// For nodes that share a pin: none runs ahead of another by more than MCU_MAX_LEAD_NS.
void rig_keep_in_lock_step(rig_t *rig);

// Whether the node's pins may be driven now: it is running, or all keep pace or stand still.
bool rig_is_present(const rig_t *rig, const node_t *node);

// Brings the other processors, and then the timeline, up to the time of a callback from one of
// them. False if the run is over.
bool rig_reach(rig_t *rig, int64_t time_ns);

// Nothing that happens at or after `end_ns` is reported.
void rig_start(rig_t *rig, int64_t end_ns);

// Runs to the first step at or after `time_ns`, or to the end. If asked, a single processor stops
// at that very time. Where a caller pauses has no effect on the run. Returns false at a crash.
bool rig_run_until(rig_t *rig, int64_t time_ns, bool is_exact, problem_t *crash);

// Calls the tickers now, for a caller that has given them more to do during a pause.
void rig_tick(rig_t *rig);

// Makes the present instant the last, unless the run has ended.
void rig_stop(rig_t *rig);

int64_t rig_now_ns(const rig_t *rig);
bool rig_has_started(const rig_t *rig);
bool rig_has_ended(const rig_t *rig);
