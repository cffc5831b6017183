#include "sim/gdb/debugger.h"

#include "sim/gdb/target.h"
#include "sim/mcu/inspect.h"

#define STEPS_BETWEEN_POLLS 16
#define NO_PC UINT32_MAX

// The numbers of the signals that GDB reports.
#define STOPPED_BY_USER "S02"
#define STOPPED_BY_STEP "S05"
#define STOPPED_BY_CRASH "S0b"

struct debugger {
    link_t *link;
    target_t target;
    order_t order;       // the latest
    uint32_t resumed_pc; // after a stop between steps, the instruction that GDB has already seen
    unsigned steps;
};

static void before_instruction(void *context);

static bool is_attached(const debugger_t *debugger)
{
    return debugger->order != ORDER_DETACH && debugger->order != ORDER_KILL;
}

// Returns once GDB lets the run go on.
static void serve(debugger_t *debugger)
{
    char packet[MAX_PACKET_SIZE + 1];
    char reply[MAX_PACKET_SIZE + 1];
    do {
        bool is_there = link_receive(debugger->link, packet);
        debugger->order = is_there ? target_answer(&debugger->target, packet, reply) : ORDER_DETACH;
        if (is_there && (debugger->order == ORDER_STAY || debugger->order == ORDER_DETACH)) {
            link_send(debugger->link, reply);
        }
    } while (debugger->order == ORDER_STAY);

    if (!is_attached(debugger)) {
        link_close(debugger->link);
    }
    // With nothing to stop for, the firmware runs at full speed.
    bool is_tracing = is_attached(debugger) &&
                      (debugger->order == ORDER_STEP || debugger->target.point_count > 0);
    mcu_trace(debugger->target.node->mcu,
              (mcu_tracer_t){debugger, is_tracing ? before_instruction : NULL});
}

// `reason` is NULL if the target has noted its own.
static void stop(debugger_t *debugger, const char *reason)
{
    target_t *target = &debugger->target;
    if (reason) {
        snprintf(target->stop_reply, sizeof target->stop_reply, "%s", reason);
    }
    if (debugger->order != ORDER_STAY) { // at the very start, GDB asks for the reason itself
        link_send(debugger->link, target->stop_reply);
    }
    serve(debugger);
}

static void before_instruction(void *context)
{
    debugger_t *debugger = context;
    target_t *target = &debugger->target;
    uint32_t pc = mcu_pc(target->node->mcu);
    bool was_seen = debugger->resumed_pc == pc;
    debugger->resumed_pc = NO_PC;
    if (!was_seen && target_should_stop(target)) {
        stop(debugger, NULL);
    } else if (!was_seen && debugger->order == ORDER_STEP &&
               (pc < target->step_from || pc >= target->step_to)) {
        stop(debugger, STOPPED_BY_STEP);
    }
}

// Sleeping firmware runs no instructions, so GDB's Ctrl-C is looked for between steps.
static int64_t between_steps(void *context, int64_t now_ns)
{
    (void)now_ns;
    debugger_t *debugger = context;
    bool is_first = debugger->order == ORDER_STAY;
    if (is_first || (is_attached(debugger) && ++debugger->steps % STEPS_BETWEEN_POLLS == 0 &&
                     link_has_input(debugger->link))) {
        stop(debugger, is_first ? STOPPED_BY_STEP : STOPPED_BY_USER);
        debugger->resumed_pc = mcu_pc(debugger->target.node->mcu);
    }
    return NEVER_NS;
}

debugger_t *debugger_listen(arena_t *arena, uint16_t port, node_t *node, timeline_t *timeline,
                            problem_t *problem)
{
    debugger_t *debugger = ARENA_NEW(arena, debugger_t);
    debugger->link = link_listen(arena, port, problem);
    debugger->target.node = node;
    debugger->target.timeline = timeline;
    return debugger->link ? debugger : NULL;
}

uint16_t debugger_port(const debugger_t *debugger)
{
    return debugger->link->port;
}

bool debugger_await(debugger_t *debugger)
{
    if (!link_accept(debugger->link)) {
        return false;
    }
    rig_add_ticker(debugger->target.node->rig, between_steps, debugger);
    return true;
}

bool debugger_has_killed(const debugger_t *debugger)
{
    return debugger->order == ORDER_KILL;
}

void debugger_finish(debugger_t *debugger, bool has_crashed, int exit_status)
{
    if (has_crashed && is_attached(debugger)) {
        stop(debugger, STOPPED_BY_CRASH);
    }
    if (is_attached(debugger)) {
        char farewell[8];
        snprintf(farewell, sizeof farewell, "W%02x", exit_status & 0xFF);
        link_send(debugger->link, farewell);
    }
}
