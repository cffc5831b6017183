#include "sim/probes/probes.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"
#include "sim/ocr/ocr.h"

// A probe that repeats what is shown loses nothing to a logo or a torn frame that is gone by then.
#define BRIEFLY_UNREAD_NS (2 * NS_PER_S)

typedef struct {
    timeline_t *timeline;
    signal_id_t text, output;
    pattern_t *pattern; // NULL once it has been given up
    pattern_t *heading;
    outlet_t *outlet;
    warnings_t *warnings;
    bool has_matched, has_missed, is_under_heading;
    char silence[160];
    int64_t
        unread_ns;   // since when pictures may have hidden a reading; NEVER_NS if the last did not
    char unread[81]; // the first of those
} probe_t;

// NaN unless all of the text is one finite number.
static double parse_number(const char *text, size_t length)
{
    char copy[64];
    if (length >= sizeof copy) {
        return NAN;
    }
    memcpy(copy, text, length);
    copy[length] = '\0';
    char *end;
    double value = strtod(copy, &end);
    return end > copy && end[strspn(end, " \t")] == '\0' && isfinite(value) ? value : NAN;
}

static void explain_silence(probe_t *probe, const change_t *change)
{
    if (probe->has_matched) {
        timeline_explain_silence(probe->timeline, probe->output, NULL);
        return;
    }
    const char *reason = probe->outlet->placeholder_count > 0
                             ? "no line had a reading; the last was"
                             : "its pattern matched no line; the last was";
    snprintf(probe->silence, sizeof probe->silence, "%s \"%.80s\"",
             change->is_event ? reason : "it waits for the end of the line", change->line);
    text_join_rows(probe->silence);
    timeline_explain_silence(probe->timeline, probe->output, probe->silence);
}

// Of a picture that gave no reading: whether a digit in place of what is unread would have.
static bool may_hide_a_reading(const probe_t *probe, const char *picture)
{
    if (timeline_signal(probe->timeline, probe->text)->screen_width == 0 ||
        !strchr(picture, OCR_UNREAD)) {
        return false;
    }
    char text[OCR_TEXT_SIZE];
    snprintf(text, sizeof text, "%s", picture);
    for (char *mark = text; (mark = strchr(mark, OCR_UNREAD));) {
        *mark = '0';
    }
    return pattern_find(probe->pattern, text, 0, &(pattern_match_t){0}) == PATTERN_FOUND;
}

// Then a check that passes has not seen all that the screen showed.
static void warn_of_unread(probe_t *probe, const change_t *change, bool gave_a_reading)
{
    bool repeats = probe->outlet->every_ns > 0;
    bool is_unread = !probe->has_missed && !gave_a_reading && (!repeats || probe->has_matched) &&
                     may_hide_a_reading(probe, change->line);
    if (is_unread && probe->unread_ns == NEVER_NS) {
        probe->unread_ns = change->time_ns;
        snprintf(probe->unread, sizeof probe->unread, "%s", change->line);
        text_join_rows(probe->unread);
    }
    if (!probe->has_missed && probe->unread_ns != NEVER_NS &&
        change->time_ns - probe->unread_ns >= (repeats ? BRIEFLY_UNREAD_NS : 0)) {
        probe->has_missed = true;
        warnings_add(
            probe->warnings,
            "at %.6g s: probe \"%s\" may have missed a reading, since a part of the screen "
            "could not be read: \"%s\". No check sees that; look at it with --html",
            s_from_ns(probe->unread_ns), timeline_signal(probe->timeline, probe->output)->name,
            probe->unread);
    }
    probe->unread_ns = is_unread ? probe->unread_ns : NEVER_NS;
}

static void give_up(probe_t *probe, const change_t *change)
{
    warnings_add(probe->warnings,
                 "probe \"%s\": its regular expression backtracks too much on the line at "
                 "%.6g s, and is given up from there on",
                 timeline_signal(probe->timeline, probe->output)->name, s_from_ns(change->time_ns));
    probe->pattern = NULL;
    timeline_set(probe->timeline, probe->output, change->time_ns, NAN);
}

static void search_line(void *context, const change_t *change)
{
    probe_t *probe = context;
    if (!probe->pattern) {
        return;
    }
    if (!change->is_event) { // it may hold half a number
        explain_silence(probe, change);
        return;
    }
    pattern_match_t match;
    if (probe->heading) {
        bool was_under_heading = probe->is_under_heading;
        pattern_result_t found = pattern_find(probe->heading, change->line, 0, &match);
        probe->is_under_heading = found == PATTERN_FOUND;
        if (found == PATTERN_TOO_COSTLY) {
            give_up(probe, change);
            return;
        }
        if (!was_under_heading) {
            explain_silence(probe, change);
            return;
        }
    }
    outlet_withdraw(probe->outlet);
    pattern_result_t result;
    size_t from = 0;
    for (; (result = pattern_find(probe->pattern, change->line, from, &match)) == PATTERN_FOUND &&
           match.end > from;
         from = match.end) {
        double value = pattern_group_count(probe->pattern) == 0
                           ? 1
                           : parse_number(change->line + match.group_start,
                                          match.group_end - match.group_start);
        if (probe->outlet->every_ns == 0 || !probe->outlet->holds) {
            outlet_put(probe->outlet, change->time_ns, value);
        }
        probe->has_matched |= probe->outlet->holds;
    }
    explain_silence(probe, change);
    warn_of_unread(probe, change, from > 0);
    if (result == PATTERN_TOO_COSTLY) {
        give_up(probe, change);
    }
}

void probe_text(arena_t *arena, signal_id_t text, pattern_t *pattern, pattern_t *heading,
                outlet_t *outlet, warnings_t *warnings)
{
    probe_t *probe = ARENA_NEW(arena, probe_t);
    *probe = (probe_t){outlet->timeline, text,   outlet->signal,       pattern,
                       heading,          outlet, .warnings = warnings, .unread_ns = NEVER_NS};
    timeline_follow(outlet->timeline, text, (listener_t){probe, .changed = search_line});
}
