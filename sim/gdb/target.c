#include "sim/gdb/target.h"

#include <stdlib.h>
#include <string.h>

#include "sim/mcu/inspect.h"

// GDB gives each kind of memory an address range of its own.
#define DATA_ORIGIN 0x800000U

// r0 to r31, SREG, two bytes of SP and four of PC, the low byte first.
#define REGISTER_BYTES 39

#define REFUSAL "E01"

static void to_hex(const uint8_t *bytes, size_t count, char *text)
{
    *text = '\0';
    for (size_t i = 0; i < count; i++) {
        snprintf(text + 2 * i, 3, "%02x", bytes[i]);
    }
}

static bool from_hex(const char *text, uint8_t *bytes, size_t count)
{
    if (strspn(text, "0123456789abcdefABCDEF") != 2 * count || text[2 * count] != '\0') {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    }
    return true;
}

// Reads "address,size", and returns what follows; NULL if it is something else.
static const char *parse_range(const char *text, uint32_t *address, uint32_t *size)
{
    char *end;
    *address = (uint32_t)strtoul(text, &end, 16);
    if (*end != ',') {
        return NULL;
    }
    *size = (uint32_t)strtoul(end + 1, &end, 16);
    return end;
}

// Returns how many bytes exist there.
static uint32_t read_memory(const target_t *target, uint32_t address, uint32_t size, uint8_t *bytes)
{
    mcu_t *mcu = target->node->mcu;
    uint32_t count = 0;
    while (count < size && (address >= DATA_ORIGIN
                                ? mcu_read_data(mcu, address - DATA_ORIGIN + count, &bytes[count])
                                : mcu_read_flash(mcu, address + count, &bytes[count]))) {
        count++;
    }
    return count;
}

static bool answer_read(const target_t *target, const char *request, char *reply)
{
    uint32_t address;
    uint32_t size;
    uint8_t bytes[MAX_PACKET_SIZE / 2];
    if (!parse_range(request, &address, &size)) {
        return false;
    }
    size = read_memory(target, address, size < sizeof bytes ? size : sizeof bytes, bytes);
    to_hex(bytes, size, reply);
    return size > 0;
}

// Flash accepts what it holds already, so that the habitual `load` does no harm.
static bool write_memory(const target_t *target, const char *request)
{
    uint32_t address;
    uint32_t size;
    uint8_t bytes[MAX_PACKET_SIZE / 2];
    uint8_t present[sizeof bytes];
    const char *rest = parse_range(request, &address, &size);
    if (!rest || *rest != ':' || size > sizeof bytes || !from_hex(rest + 1, bytes, size) ||
        read_memory(target, address, size, present) != size) {
        return false;
    }
    for (uint32_t i = 0; address >= DATA_ORIGIN && i < size; i++) {
        mcu_write_data(target->node->mcu, address - DATA_ORIGIN + i, bytes[i]);
    }
    return address >= DATA_ORIGIN || memcmp(bytes, present, size) == 0;
}

static void answer_registers(const target_t *target, char *reply)
{
    mcu_registers_t registers = mcu_registers(target->node->mcu);
    uint8_t bytes[REGISTER_BYTES];
    memcpy(bytes, registers.general, sizeof registers.general);
    uint64_t rest =
        registers.status | (uint64_t)registers.stack_pointer << 8 | (uint64_t)registers.pc << 24;
    for (size_t i = sizeof registers.general; i < sizeof bytes; i++, rest >>= 8) {
        bytes[i] = (uint8_t)rest;
    }
    to_hex(bytes, sizeof bytes, reply);
}

static bool write_registers(const target_t *target, const char *request)
{
    uint8_t bytes[REGISTER_BYTES];
    if (!from_hex(request, bytes, sizeof bytes)) {
        return false;
    }
    uint64_t rest = 0;
    mcu_registers_t registers;
    for (size_t i = sizeof bytes; i-- > sizeof registers.general;) {
        rest = rest << 8 | bytes[i];
    }
    registers = (mcu_registers_t){.status = (uint8_t)rest,
                                  .stack_pointer = (uint16_t)(rest >> 8),
                                  .pc = (uint32_t)(rest >> 24)};
    memcpy(registers.general, bytes, sizeof registers.general);
    return mcu_set_registers(target->node->mcu, &registers);
}

// "Z1,address,size" adds one and "z1,..." removes it. Types 0 and 1 break, and 2 watches writes.
static bool change_point(target_t *target, const char *packet)
{
    stop_point_t point = {.is_watch = packet[1] == '2'};
    if (packet[2] != ',' || !parse_range(packet + 3, &point.address, &point.size)) {
        return false;
    }
    for (stop_point_t *old = target->points; old < target->points + target->point_count; old++) {
        if (old->is_watch == point.is_watch && old->address == point.address &&
            old->size == point.size) {
            *old = target->points[--target->point_count];
            break;
        }
    }
    if (packet[0] == 'z') {
        return true;
    }
    if (target->point_count == MAX_STOP_POINTS || point.size > sizeof point.seen) {
        return false;
    }
    read_memory(target, point.address, point.size, point.seen);
    target->points[target->point_count++] = point;
    return true;
}

bool target_should_stop(target_t *target)
{
    uint32_t pc = mcu_pc(target->node->mcu);
    bool is_at_break = false;
    for (stop_point_t *point = target->points; point < target->points + target->point_count;
         point++) {
        if (!point->is_watch) {
            is_at_break |= point->address == pc;
            continue;
        }
        uint8_t bytes[sizeof point->seen];
        uint32_t size = read_memory(target, point->address, point->size, bytes);
        // GDB would otherwise show a value that has only its first byte.
        image_variable_t variable = {.address = (uint16_t)point->address, .size = (uint16_t)size};
        if (memcmp(bytes, point->seen, size) != 0 &&
            !mcu_is_storing(target->node->mcu, &variable)) {
            memcpy(point->seen, bytes, size);
            snprintf(target->stop_reply, sizeof target->stop_reply, "T05watch:%x;", point->address);
            return true;
        }
    }
    if (is_at_break) {
        snprintf(target->stop_reply, sizeof target->stop_reply, "S05");
    }
    return is_at_break;
}

static bool answer_monitor(const target_t *target, const char *request, char *reply)
{
    char command[128] = "";
    size_t length = strlen(request) / 2;
    if (length >= sizeof command || !from_hex(request, (uint8_t *)command, length)) {
        return false;
    }
    char text[256];
    signal_id_t signal = timeline_find(target->timeline, command);
    if (strcmp(command, "time") == 0) {
        mcu_activity_t activity = mcu_activity(target->node->mcu);
        snprintf(text, sizeof text, "%.9f s, cycle %llu\n", s_from_ns(activity.time_ns),
                 (unsigned long long)activity.cycles);
    } else if (signal != NO_SIGNAL) {
        snprintf(text, sizeof text, "%.10g %.40s\n",
                 timeline_level(target->timeline, signal, rig_now_ns(target->node->rig)),
                 timeline_signal(target->timeline, signal)->unit);
    } else {
        snprintf(text, sizeof text, "Try `monitor time`, or a signal: `monitor subject.pulse`\n");
    }
    to_hex((const uint8_t *)text, strlen(text), reply);
    return true;
}

static bool answer_query(const target_t *target, const char *query, char *reply)
{
    if (strncmp(query, "Rcmd,", 5) == 0) {
        return answer_monitor(target, query + 5, reply);
    }
    if (strncmp(query, "Supported", 9) == 0) {
        snprintf(reply, MAX_PACKET_SIZE, "PacketSize=%x", MAX_PACKET_SIZE);
    } else if (strncmp(query, "Attached", 8) == 0) {
        snprintf(reply, MAX_PACKET_SIZE, "1"); // so that leaving GDB lets the run go on
    }
    return true;
}

// An empty reply tells GDB that the packet is not supported.
static bool answer(target_t *target, const char *packet, char *reply)
{
    bool is_point = (packet[0] == 'Z' || packet[0] == 'z') && packet[1] >= '0' && packet[1] <= '2';
    bool is_command = is_point || (packet[0] && strchr("GMHD", packet[0]));
    snprintf(reply, MAX_PACKET_SIZE, "%s", is_command ? "OK" : "");
    switch (packet[0]) {
    case '?':
        snprintf(reply, MAX_PACKET_SIZE, "%s", target->stop_reply);
        return true;
    case 'g':
        answer_registers(target, reply);
        return true;
    case 'G':
        return write_registers(target, packet + 1);
    case 'm':
        return answer_read(target, packet + 1, reply);
    case 'M':
        return write_memory(target, packet + 1);
    case 'v':
        snprintf(reply, MAX_PACKET_SIZE, "%s",
                 strcmp(packet, "vCont?") == 0 ? "vCont;c;C;s;S;r" : "");
        return true;
    case 'q':
        return answer_query(target, packet + 1, reply);
    default:
        return !is_point || change_point(target, packet);
    }
}

order_t target_answer(target_t *target, const char *packet, char reply[MAX_PACKET_SIZE + 1])
{
    if (!answer(target, packet, reply)) {
        snprintf(reply, MAX_PACKET_SIZE, REFUSAL);
    }
    // There is one thread, so the first of vCont's actions is the one.
    bool is_listed = strncmp(packet, "vCont;", 6) == 0;
    const char *order = is_listed ? packet + 6 : packet;
    target->step_from = target->step_to = 0;
    if (is_listed && order[0] == 'r' &&
        parse_range(order + 1, &target->step_from, &target->step_to)) {
        return ORDER_STEP;
    }
    switch (order[0]) {
    case 'c':
    case 'C':
        return ORDER_CONTINUE;
    case 's':
    case 'S':
        return ORDER_STEP;
    case 'D':
        return ORDER_DETACH;
    case 'k':
        return ORDER_KILL;
    default:
        return ORDER_STAY;
    }
}
