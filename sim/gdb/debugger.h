// Lets GDB stop and step a run. While the processor stands still, so does everything else.
// simavr's own GDB server is not used: it listens on every network interface.
#pragma once

#include "sim/run/node.h"

typedef struct debugger debugger_t;

debugger_t *debugger_listen(arena_t *arena, uint16_t port, node_t *node, timeline_t *timeline,
                            problem_t *problem);
uint16_t debugger_port(const debugger_t *debugger);

// Waits for GDB. The run will then stop before its first instruction. False if a signal came.
bool debugger_await(debugger_t *debugger);

// Whether GDB has ordered the run to be abandoned.
bool debugger_has_killed(const debugger_t *debugger);

// After a crash, lets GDB look at the wreck first.
void debugger_finish(debugger_t *debugger, bool has_crashed, int exit_status);
