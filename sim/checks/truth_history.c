#include "sim/checks/truth_history.h"

#include "models/units.h"

#define MAX_SPACINGS 16384
#define FINEST_SPACING_NS (NS_PER_S / 4000)

// All but `value` count from the start of the run, so a window's share is a difference.
typedef struct {
    double value;
    double area;      // the integral of the value,
    double known_s;   // over the time for which it had one
    double running_s; // how long it was other than 0
    double intervals, intervals_s;
    int64_t event_ns; // where the latest interval ended
} point_t;

struct truth_history {
    timeline_t *timeline;
    signal_id_t truth;
    signal_id_t rate_of;
    bool is_held; // between its changes

    int64_t spacing_ns;
    point_t *points; // a ring
    int64_t size, count;

    int64_t now_ns;
    point_t now;
    bool is_in_interval; // an event has begun one, and the rate has not stopped since
};

double truth_now(timeline_t *timeline, signal_id_t truth, int64_t time_ns)
{
    signal_id_t pause = timeline_meaning(timeline, truth)->paused_by;
    double value = timeline_level(timeline, truth, time_ns);
    bool is_paused = pause != NO_SIGNAL && reads_on(timeline_level(timeline, pause, time_ns));
    return is_paused && !isnan(value) ? 0 : value;
}

// The point `span_ns` after the present one, when the truth has moved straight to `value`.
static point_t moved_on(const point_t *now, int64_t span_ns, double value)
{
    point_t point = *now;
    point.value = value;
    if (isfinite(now->value + value)) {
        double span_s = s_from_ns(span_ns);
        point.area += (now->value + value) / 2 * span_s;
        point.known_s += span_s;
        point.running_s += now->value != 0 ? span_s : 0;
    }
    return point;
}

void truth_history_advance(truth_history_t *history, int64_t now_ns)
{
    if (now_ns < history->now_ns) {
        return;
    }
    double value = truth_now(history->timeline, history->truth, now_ns);
    double before = history->now.value, rise = history->is_held ? 0 : value - before;
    int64_t span_ns = now_ns - history->now_ns;
    for (; history->count * history->spacing_ns < now_ns; history->count++) {
        int64_t part_ns = history->count * history->spacing_ns - history->now_ns;
        history->points[history->count % history->size] =
            moved_on(&history->now, part_ns, before + rise * (double)part_ns / (double)span_ns);
    }
    history->now = moved_on(&history->now, span_ns, before + rise);
    history->now.value = value;
    history->now_ns = now_ns;
    history->is_in_interval &= value != 0;
}

static void hear_step(void *context, int64_t time_ns)
{
    truth_history_advance(context, time_ns);
}

static void hear_change(void *context, const change_t *change)
{
    truth_history_t *history = context;
    if (change->signal == history->truth) {
        truth_history_advance(history, change->time_ns);
    }
    if (change->signal == history->rate_of && change->is_event) {
        bool ends_interval = history->is_in_interval;
        truth_history_advance(history, change->time_ns);
        if (ends_interval) {
            history->now.intervals++;
            history->now.intervals_s += s_from_ns(change->time_ns - history->now.event_ns);
        }
        history->now.event_ns = change->time_ns;
        history->is_in_interval = true;
    }
}

truth_history_t *truth_history_create(arena_t *arena, timeline_t *timeline, signal_id_t truth,
                                      int64_t reach_ns)
{
    truth_history_t *history = ARENA_NEW(arena, truth_history_t);
    history->timeline = timeline;
    history->truth = truth;
    history->rate_of = timeline_meaning(timeline, truth)->rate_of;
    history->is_held =
        timeline_signal(timeline, truth)->kind != SIGNAL_LEVEL || history->rate_of != NO_SIGNAL;
    history->spacing_ns = later_ns(reach_ns / MAX_SPACINGS, FINEST_SPACING_NS);
    history->size = reach_ns / history->spacing_ns + 3;
    history->points = ARENA_ARRAY(arena, point_t, (size_t)history->size);
    history->now.value = NAN;
    timeline_listen(timeline, (listener_t){history, hear_change, .stepped = hear_step});
    return history;
}

static double between(double from, double to, double share)
{
    return from == to || share == 0 ? from : from + (to - from) * share;
}

// A time before the run is taken as its start.
static point_t point_at(const truth_history_t *history, int64_t time_ns)
{
    time_ns = later_ns(time_ns, 0);
    if (time_ns >= history->now_ns) {
        return history->now;
    }
    int64_t index = time_ns / history->spacing_ns, from_ns = index * history->spacing_ns;
    const point_t *from = &history->points[index % history->size];
    const point_t *to =
        index + 1 < history->count ? &history->points[(index + 1) % history->size] : &history->now;
    double share = (double)(time_ns - from_ns) /
                   (double)earlier_ns(history->spacing_ns, history->now_ns - from_ns);

    point_t point = to->event_ns > from->event_ns && to->event_ns <= time_ns ? *to : *from;
    if (!history->is_held) {
        point.value = between(from->value, to->value, share);
    }
    point.area = between(from->area, to->area, share);
    point.known_s = between(from->known_s, to->known_s, share);
    point.running_s = between(from->running_s, to->running_s, share);
    return point;
}

double truth_history_mean(const truth_history_t *history, int64_t end_ns, int64_t window_ns)
{
    point_t end = point_at(history, end_ns);
    if (window_ns < FINEST_SPACING_NS) {
        return end.value;
    }
    point_t start = point_at(history, end_ns - window_ns);
    double known_s = end.known_s - start.known_s;
    if (known_s <= 0) {
        return end.value;
    }
    double intervals_s = end.intervals_s - start.intervals_s;
    if (intervals_s > 0) {
        double running_share = (end.running_s - start.running_s) / known_s;
        return 60 * (end.intervals - start.intervals) / intervals_s * running_share;
    }
    return (end.area - start.area) / known_s;
}
