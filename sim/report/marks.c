#include "sim/report/marks.h"

typedef struct {
    const record_t *record;
    bool is_except; // then each change counts, and not only the events
    pairing_input_t input;
    uint64_t index;
    int64_t time_ns; // of the one at hand
} reader_t;

static void read_next(reader_t *reader)
{
    trace_t *trace = reader->record ? reader->record->trace : NULL;
    reader->time_ns = NEVER_NS;
    while (trace && reader->index < trace_count(trace) && reader->time_ns == NEVER_NS) {
        signal_kind_t kind = reader->record->about.kind;
        sample_t sample = trace_sample(trace, reader->index++);
        if (reader->is_except) {
            reader->input = reads_on(sample.low) ? PAIRING_LEAVE_OUT : PAIRING_TAKE_IN;
        } else if ((kind == SIGNAL_SWITCH && sample.low == 0) ||
                   (kind == SIGNAL_VARIABLE && reader->index == 1)) {
            continue;
        }
        reader->time_ns = sample.time_ns;
    }
}

static const record_t *record_of(const history_t *history, const check_t *check, signal_id_t signal)
{
    return signal == NO_SIGNAL
               ? NULL
               : history_find(history, timeline_signal(check->timeline, signal)->name);
}

static void add_mark(void *context, int64_t time_ns, bool is_missed)
{
    marks_t *marks = context;
    if (marks->count < MAX_MARKS) {
        marks->items[marks->count++] = (mark_t){time_ns, is_missed};
    }
}

void marks_place(marks_t *marks, const check_t *check, const verdict_t *verdict)
{
    marks->signal = timeline_signal(check->timeline, check->signal)->name;
    marks->window = (interval_t){ns_from_s(verdict->from_s), ns_from_s(verdict->to_s)};
    marks->failure_ns =
        verdict->passed || isnan(verdict->at_s) ? NEVER_NS : ns_from_s(verdict->at_s);
}

void marks_find(marks_t *marks, const history_t *history, const check_t *check,
                const verdict_t *verdict)
{
    marks_place(marks, check, verdict);
    marks->count = 0;
    const record_t *except = record_of(history, check, check->except);
    if (verdict->pairing.within_ns == 0 || (check->except != NO_SIGNAL && !except)) {
        return;
    }
    arena_t arena = {0};
    pairing_t *pairing = pairing_create(&arena, verdict->pairing);
    pairing_report_errors(pairing, add_mark, marks);

    reader_t readers[] = {
        {.record = except, .is_except = true},
        {.record = record_of(history, check, check->truth), .input = PAIRING_TRUTH},
        {.record = record_of(history, check, check->signal), .input = PAIRING_EVENT},
    };
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        read_next(&readers[i]);
    }
    while (marks->count < MAX_MARKS) {
        reader_t *first = readers;
        for (size_t i = 1; i < COUNT_OF(readers); i++) {
            first = readers[i].time_ns < first->time_ns ? &readers[i] : first;
        }
        if (first->time_ns == NEVER_NS) {
            break;
        }
        pairing_add(pairing, first->input, first->time_ns);
        read_next(first);
    }
    pairing_score(pairing, history_now_ns(history));
    arena_release(&arena);
}
