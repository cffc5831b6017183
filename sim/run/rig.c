// Time passes in slices, each up to the next step or tick, and the processors take turns to run
// through a slice. When one touches the timeline on its way, those that lag behind first run up to
// that instant, from within its callback. So listeners hear all of them in order of time.
//
// One that has had its turn cannot go back for an edge from a later one. So where nodes share pins,
// the turns are short.
#include "sim/run/rig.h"

#include <assert.h>

typedef struct {
    processor_t processor;
    int64_t sent_to_ns;     // it has run to this time, or is on its way there
    int64_t quiet_until_ns; // it is asleep, and need not catch up with anything earlier
} runner_t;

typedef struct ticker {
    struct ticker *next;
    tick_t tick;
    void *context;
} ticker_t;

typedef struct watch {
    struct watch *next;
    net_t *net;
    net_change_t change;
    void *context;
} watch_t;

typedef struct shared {
    struct shared *next;
    const void *key;
    void *memory;
} shared_t;

struct rig {
    arena_t *arena;
    timeline_t *timeline;
    warnings_t *warnings;
    runner_t runners[MAX_NODES];
    size_t node_count;
    const runner_t *running; // the innermost, or NULL
    bool is_in_lock_step;
    ticker_t *tickers;
    watch_t *watches;
    shared_t *shared;

    int64_t now_ns;
    int64_t due_ns;       // when the tickers are next called
    int64_t slice_end_ns; // that time, or a pause before it
    int64_t turn_end_ns;  // to which the innermost running processor has been sent
    int64_t last_ns;      // the last instant of the run
    int64_t next_tick_ns;
    bool has_started, has_crashed;
    problem_t crash;
};

rig_t *rig_create(arena_t *arena, timeline_t *timeline, warnings_t *warnings)
{
    rig_t *rig = ARENA_NEW(arena, rig_t);
    rig->arena = arena;
    rig->timeline = timeline;
    rig->warnings = warnings;
    return rig;
}

void rig_add_processor(rig_t *rig, processor_t processor)
{
    assert(rig->node_count < MAX_NODES);
    rig->runners[rig->node_count++].processor = processor;
}

node_t *rig_node(const rig_t *rig, size_t index)
{
    return index < rig->node_count ? rig->runners[index].processor.node : NULL;
}

arena_t *rig_arena(rig_t *rig)
{
    return rig->arena;
}

timeline_t *rig_timeline(rig_t *rig)
{
    return rig->timeline;
}

warnings_t *rig_warnings(rig_t *rig)
{
    return rig->warnings;
}

void *rig_shared(rig_t *rig, const void *key, size_t size)
{
    shared_t *shared = rig->shared;
    while (shared && shared->key != key) {
        shared = shared->next;
    }
    if (!shared) {
        shared = ARENA_NEW(rig->arena, shared_t);
        *shared = (shared_t){rig->shared, key, arena_alloc(rig->arena, size)};
        rig->shared = shared;
    }
    return shared->memory;
}

void rig_add_ticker(rig_t *rig, tick_t tick, void *context)
{
    ticker_t **link = &rig->tickers;
    while (*link) {
        link = &(*link)->next;
    }
    *link = ARENA_NEW(rig->arena, ticker_t);
    **link = (ticker_t){.tick = tick, .context = context};
}

int64_t rig_next_tick_ns(const rig_t *rig)
{
    return rig->next_tick_ns;
}

void rig_watch_net(rig_t *rig, net_t *net, net_change_t change, void *context)
{
    watch_t *watch = ARENA_NEW(rig->arena, watch_t);
    *watch = (watch_t){rig->watches, net, change, context};
    rig->watches = watch;
    net_mark_watched(net);
}

void rig_keep_in_lock_step(rig_t *rig)
{
    rig->is_in_lock_step = true;
}

bool rig_is_present(const rig_t *rig, const node_t *node)
{
    return rig->is_in_lock_step || !rig->running || rig->running->processor.node == node;
}

static void set_running(rig_t *rig, const runner_t *running)
{
    rig->running = running;
    for (size_t i = 0; rig->is_in_lock_step && i < rig->node_count; i++) {
        mcu_set_ahead(rig->runners[i].processor.mcu, running && &rig->runners[i] < running);
    }
}

// One that is inside a callback is on its way to this time or beyond, so it is never re-entered.
static void run_processors(rig_t *rig, int64_t time_ns)
{
    for (runner_t *runner = rig->runners; runner < rig->runners + rig->node_count; runner++) {
        if (runner->sent_to_ns >= time_ns || runner->quiet_until_ns > time_ns || rig->has_crashed) {
            continue;
        }
        runner->sent_to_ns = time_ns;
        int64_t outer_ns = rig->turn_end_ns;
        const runner_t *outer = rig->running;
        rig->turn_end_ns = time_ns;
        set_running(rig, runner);
        if (!mcu_run_until(runner->processor.mcu, time_ns, &rig->crash)) {
            rig->has_crashed = true;
            problem_prefix(&rig->crash, "%s", runner->processor.label);
        }
        rig->turn_end_ns = outer_ns;
        set_running(rig, outer);
        // At the end of the slice all stand still together, and a ticker may wake any.
        if (!rig->is_in_lock_step) {
            runner->quiet_until_ns =
                earlier_ns(mcu_quiet_until_ns(runner->processor.mcu), rig->slice_end_ns);
        }
    }
}

// The time in which all sleep passes in one turn.
static void run_in_lock_step(rig_t *rig)
{
    for (int64_t end_ns = rig->now_ns; end_ns < rig->slice_end_ns && !rig->has_crashed;) {
        int64_t quiet_ns = rig->slice_end_ns;
        for (size_t i = 0; i < rig->node_count && quiet_ns > end_ns; i++) {
            quiet_ns = earlier_ns(quiet_ns, mcu_quiet_until_ns(rig->runners[i].processor.mcu));
        }
        end_ns = quiet_ns > end_ns ? quiet_ns : end_ns;
        end_ns = earlier_ns(end_ns - end_ns % MCU_MAX_LEAD_NS + MCU_MAX_LEAD_NS, rig->slice_end_ns);
        rig->turn_end_ns = end_ns;
        run_processors(rig, end_ns);
    }
    rig->turn_end_ns = rig->slice_end_ns;
}

// The last instruction of a turn may end a few cycles after it, and so after the run.
bool rig_reach(rig_t *rig, int64_t time_ns)
{
    if (time_ns > rig->now_ns) {
        run_processors(rig, earlier_ns(time_ns, rig->turn_end_ns));
    }
    if (time_ns > rig->now_ns) {
        rig->now_ns = earlier_ns(time_ns, rig->last_ns);
        timeline_advance(rig->timeline, rig->now_ns);
    }
    return time_ns <= rig->last_ns;
}

void rig_tick(rig_t *rig)
{
    rig->due_ns = rig->now_ns;
    rig->next_tick_ns = NEVER_NS;
    for (const ticker_t *ticker = rig->tickers; ticker; ticker = ticker->next) {
        rig->next_tick_ns =
            earlier_ns(rig->next_tick_ns, ticker->tick(ticker->context, rig->now_ns));
    }
    for (size_t i = 0; i < rig->node_count; i++) {
        rig->runners[i].processor.refresh(rig->runners[i].processor.node);
    }
}

void rig_start(rig_t *rig, int64_t end_ns)
{
    rig->has_started = true;
    rig->last_ns = end_ns - 1;
    timeline_start(rig->timeline);
    rig_tick(rig);
    for (const watch_t *watch = rig->watches; watch; watch = watch->next) {
        net_listen_closely(watch->net, watch->change, watch->context);
        watch->change(watch->context, 0);
    }
}

// A pause cuts a slice in two, but calls no ticker and does not move the slice's end.
static void run_slice(rig_t *rig, int64_t pause_ns)
{
    if (rig->due_ns <= rig->now_ns) {
        int64_t end_ns = earlier_ns(timeline_next_step_ns(rig->timeline), rig->next_tick_ns);
        rig->due_ns = earlier_ns(end_ns, rig->last_ns);
    }
    rig->slice_end_ns = rig->turn_end_ns = earlier_ns(rig->due_ns, pause_ns);
    if (rig->is_in_lock_step) {
        run_in_lock_step(rig);
    }
    run_processors(rig, rig->slice_end_ns);
    if (rig->has_crashed) {
        rig->last_ns = rig->now_ns;
        return;
    }
    rig_reach(rig, rig->slice_end_ns);
    if (rig->now_ns >= rig->due_ns) {
        rig_tick(rig);
    }
}

bool rig_run_until(rig_t *rig, int64_t time_ns, bool is_exact, problem_t *crash)
{
    // A pause would change the order in which several processors take their turns.
    int64_t pause_ns = is_exact && rig->node_count == 1 ? time_ns : NEVER_NS;
    while (rig->now_ns < time_ns && !rig_has_ended(rig)) {
        run_slice(rig, pause_ns);
    }
    for (size_t i = 0; rig_has_ended(rig) && i < rig->node_count; i++) {
        rig->runners[i].processor.finish(rig->runners[i].processor.node);
    }
    if (rig->has_crashed) {
        *crash = rig->crash;
    }
    return !rig->has_crashed;
}

void rig_stop(rig_t *rig)
{
    if (!rig_has_ended(rig)) {
        rig->last_ns = rig->now_ns;
        rig_tick(rig);
    }
}

int64_t rig_now_ns(const rig_t *rig)
{
    return rig->now_ns;
}

bool rig_has_started(const rig_t *rig)
{
    return rig->has_started;
}

bool rig_has_ended(const rig_t *rig)
{
    return rig->now_ns >= rig->last_ns;
}
