// The chip as GDB's remote protocol sees it: answers packets, and knows where to stop. No I/O.
// Left out: EEPROM, writing to flash, and watchpoints on reads.
#pragma once

#include "sim/gdb/link.h"
#include "sim/run/node.h"

#define MAX_STOP_POINTS 64
#define MAX_WATCHED_BYTES 32

typedef struct {
    bool is_watch;
    uint32_t address; // as GDB counts
    uint32_t size;
    uint8_t seen[MAX_WATCHED_BYTES];
} stop_point_t;

// Initialise the first two members.
typedef struct {
    node_t *node;
    timeline_t *timeline;
    stop_point_t points[MAX_STOP_POINTS];
    size_t point_count;
    uint32_t step_from, step_to; // a step goes on while the program counter is in this range
    char stop_reply[32];         // why it last stopped
} target_t;

typedef enum {
    ORDER_STAY, // the reply is ready, and more packets follow
    ORDER_CONTINUE,
    ORDER_STEP,
    ORDER_DETACH,
    ORDER_KILL,
} order_t;

order_t target_answer(target_t *target, const char *packet, char reply[MAX_PACKET_SIZE + 1]);

// Before an instruction: whether a breakpoint is on it, or a watched variable has changed.
// Sets `stop_reply` if so.
bool target_should_stop(target_t *target);
