#include "models/sources/marks.h"

#include "models/sources/playback.h"

typedef struct {
    size_t first, next;
} cursor_t;

static int64_t due_ns(const marks_t *marks, size_t index)
{
    double time_s = index < marks->count ? marks->times_s[index] - marks->start_s : INFINITY;
    return time_s > MAX_TIME_S ? NEVER_NS : ns_from_s(fmax(time_s, -1));
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)initial;
    cursor_t *cursor = state;
    while (due_ns(settings, cursor->first) < 0) {
        cursor->first++;
    }
    cursor->next = cursor->first;
}

static double count_passed(const void *settings, void *state, const step_t *step)
{
    cursor_t *cursor = state;
    while (due_ns(settings, cursor->next) <= step->now_ns) {
        cursor->next++;
    }
    return (double)(cursor->next - cursor->first);
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)step;
    return due_ns(settings, ((const cursor_t *)state)->next);
}

const block_type_t marks_block = {
    .name = "marks",
    .kind = SIGNAL_EVENT,
    .state_size = sizeof(cursor_t),
    .start = start,
    .step = count_passed,
    .deadline_ns = deadline_ns,
};

static double measure_rate(const void *settings, void *state, const step_t *step)
{
    (void)state;
    const marks_t *marks = settings;
    double time_s = marks->start_s + s_from_ns(step->now_ns);
    size_t first = count_until(marks->times_s, marks->count, time_s - marks->window_s);
    size_t end = count_until(marks->times_s, marks->count, time_s);
    if (end - first < 2) {
        return NAN;
    }
    double last_s = marks->times_s[end - 1];
    double interval_s = (last_s - marks->times_s[first]) / (double)(end - first - 1);
    return end == marks->count && time_s > last_s + interval_s ? NAN : 60 / interval_s;
}

const block_type_t mark_rate_block = {.name = "mark_rate", .step = measure_rate};
