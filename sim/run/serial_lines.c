#include "sim/run/serial_lines.h"

#include <string.h>

// Stands in for a NUL, which would end the line early for its readers.
#define ASCII_SUBSTITUTE 0x1A

// Longer than a byte takes at 300 baud.
#define PAUSE_NS (NS_PER_S / 20)

// Of firmware that neither ends its lines nor pauses.
#define LONG_LINE_LENGTH 80

static void pass_on(serial_lines_t *lines, timeline_t *timeline, int64_t time_ns, bool is_finished)
{
    if (lines->length > 0) {
        lines->line[lines->length] = '\0';
        lines->length = 0;
        timeline_write_line(timeline, lines->signal, time_ns, lines->line, is_finished);
    }
}

void serial_lines_add(serial_lines_t *lines, timeline_t *timeline, uint8_t byte, int64_t time_ns)
{
    lines->latest_ns = time_ns;
    if (byte == '\r' || byte == '\n') {
        lines->has_ended_a_line = true;
        pass_on(lines, timeline, time_ns, true);
        return;
    }
    if (lines->length == MAX_LINE_LENGTH ||
        (lines->pause_ns > 0 && lines->length >= LONG_LINE_LENGTH &&
         strchr(" \t,;|", lines->line[lines->length - 1]))) {
        pass_on(lines, timeline, time_ns, true);
    }
    lines->line[lines->length++] = (char)(byte ? byte : ASCII_SUBSTITUTE);
}

static int64_t end_at_pause(void *context, int64_t now_ns)
{
    serial_lines_t *lines = context;
    if (now_ns - lines->latest_ns >= lines->pause_ns) {
        pass_on(lines, lines->timeline, now_ns, true);
    }
    return NEVER_NS;
}

void serial_lines_end_at_pauses(serial_lines_t *lines, rig_t *rig, int64_t pause_ns)
{
    if (lines->pause_ns == 0) {
        rig_add_ticker(rig, end_at_pause, lines);
    }
    lines->timeline = rig_timeline(rig);
    lines->pause_ns = lines->pause_ns > 0 ? earlier_ns(lines->pause_ns, pause_ns) : pause_ns;
}

void serial_lines_finish(serial_lines_t *lines, timeline_t *timeline, int64_t time_ns)
{
    if (!lines->has_ended_a_line || time_ns - lines->latest_ns > PAUSE_NS) {
        pass_on(lines, timeline, time_ns, false);
    }
}
