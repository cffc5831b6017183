#include "sim/plot/lane.h"

#include "sim/plot/curves.h"

#define ROW_HEIGHT 22.0F
#define LEAST_CHART_HEIGHT 44.0F

label_t value_label(const signal_t *signal, double value)
{
    if (isnan(value)) {
        return label("no value");
    }
    if (signal->kind == SIGNAL_SWITCH) {
        return label("%s", value != 0 ? "on" : "off");
    }
    int digits = fabs(value) < 1e5 ? 5 : 7; // the counts of a 22-bit converter stay whole
    return signal_is_analog(signal)
               ? label("%.*g%s%s", digits, value + 0.0, *signal->unit ? " " : "", signal->unit)
               : label("%.0f so far", value);
}

static bool has_marks(const plot_t *plot, const lane_t *lane)
{
    return plot->marks && plot->marks->count > 0 && lane_has(lane, plot->marks->signal);
}

float lane_least_height(const plot_t *plot, const lane_t *lane, bool *can_grow)
{
    const history_t *history = plot->history;
    float height = LEGEND_HEIGHT + 2 + (has_marks(plot, lane) ? ROW_HEIGHT : 0);
    *can_grow = false;
    for (size_t i = 0; i < lane->count; i++) {
        const record_t *record = history_find(history, lane->signals[i]);
        *can_grow |= record && signal_is_analog(&record->about);
        height += record && !signal_is_analog(&record->about) ? ROW_HEIGHT : 0;
    }
    return height + (*can_grow ? LEAST_CHART_HEIGHT : 0);
}

// The truth is blue, the circuit green and the firmware orange, as far as a lane has one of each.
static void choose_colours(const history_t *history, const lane_t *lane, colour_t *colours)
{
    static const colour_t palette[MAX_LANE_SIGNALS] = {COLOUR_SKY,    COLOUR_GREEN,  COLOUR_ORANGE,
                                                       COLOUR_PURPLE, COLOUR_YELLOW, COLOUR_TEXT};
    bool is_taken[MAX_LANE_SIGNALS] = {0};
    for (size_t i = 0; i < lane->count; i++) {
        const record_t *record = history_find(history, lane->signals[i]);
        size_t choice = 2;
        if (record && record->about.role == ROLE_TRUTH) {
            choice = 0;
        } else if (record && record->about.kind == SIGNAL_LEVEL) {
            choice = 1;
        }
        for (size_t spare = 3; is_taken[choice]; spare++) {
            choice = spare % MAX_LANE_SIGNALS;
        }
        is_taken[choice] = true;
        colours[i] = palette[choice];
    }
}

label_t legend_entry(const plot_t *plot, const char *name)
{
    const record_t *record = history_find(plot->history, name);
    if (!record) {
        return label("%s: not in this run", name);
    }
    const signal_t *about = &record->about;
    if (plot->readout_ns == NEVER_NS) {
        return label("%s%s%s", name, *about->unit ? ", " : "", about->unit);
    }
    double value = history_value_at(record, plot->readout_ns);
    double change = history_value_at(record, plot->compared_ns) - value;
    if (plot->compared_ns == NEVER_NS || about->kind == SIGNAL_SWITCH || isnan(change)) {
        return label("%s: %s", name, value_label(about, value).text);
    }
    return signal_is_analog(about)
               ? label("%s: %s, Δ %+.4g", name, value_label(about, value).text, change)
               : label("%s: %.0f from A to B", name, fabs(change));
}

static void paint_legend(const plot_t *plot, const lane_t *lane, const colour_t *colours, box_t box)
{
    painter_t *painter = plot->painter;
    float slot = fminf(34 * painter->character_width, box.width / (float)lane->count);
    float x = box.x;
    for (size_t i = 0; i < lane->count; i++) {
        float room = box_right(box) - x - slot * (float)(lane->count - 1 - i) - 26;
        painter->fill(painter, (box_t){x, box_middle(box) - 1, 10, 3}, colours[i]);
        float width = paint_text(painter, x + 14, box_middle(box), room, COLOUR_TEXT,
                                 legend_entry(plot, lane->signals[i]).text);
        x += fmaxf(width + 26, slot); // so that changing digits do not shake the rest
    }
}

static void paint_marks(const plot_t *plot, box_t box)
{
    painter_t *painter = plot->painter;
    paint_text_right(painter, box.x - 6, box_middle(box), COLOUR_FAILURE, "errors");
    float free_x = 0;
    for (size_t i = 0; i < plot->marks->count; i++) {
        const mark_t *mark = &plot->marks->items[i];
        float x = axis_x(&plot->axis, mark->time_ns) - painter->character_width / 2;
        if (!axis_shows(&plot->axis, mark->time_ns) || x < free_x) {
            continue;
        }
        const char *text = mark->is_missed ? "△ missed" : "▲ extra";
        float next_x = i + 1 < plot->marks->count ? axis_x(&plot->axis, mark[1].time_ns) : INFINITY;
        bool has_room = fminf(next_x, box_right(box)) - x - 6 >= text_width(painter, text);
        painter->text(painter, x, box_middle(box) - 2, COLOUR_FAILURE,
                      has_room ? text : label("%.3s", text).text);
        free_x = x + 2;
    }
}

// Shades the window of the check on the lane that has its signal.
static void paint_window(const plot_t *plot, const lane_t *lane, box_t box)
{
    float from = fmaxf(axis_x(&plot->axis, plot->marks->window.from_ns), box.x);
    float to = fminf(axis_x(&plot->axis, plot->marks->window.to_ns), box_right(box));
    if (lane_has(lane, plot->marks->signal) && to > from) {
        plot->painter->fill(plot->painter, (box_t){from, box.y, to - from, box.height},
                            faded(COLOUR_TEXT, 0x0E));
    }
}

void lane_paint(const plot_t *plot, const lane_t *lane, box_t box)
{
    colour_t colours[MAX_LANE_SIGNALS] = {0};
    choose_colours(plot->history, lane, colours);
    plot->painter->fill(plot->painter, cut_bottom(&box, 1), COLOUR_RAISED);
    box = (box_t){plot->axis.x, box.y, plot->axis.width, box.height};
    paint_legend(plot, lane, colours, cut_top(&box, LEGEND_HEIGHT));
    axis_paint_grid(plot->painter, &plot->axis, box);
    if (plot->marks) {
        paint_window(plot, lane, box);
    }
    box_t whole = box;

    if (has_marks(plot, lane)) {
        paint_marks(plot, cut_bottom(&box, ROW_HEIGHT));
    }
    bool has_chart = false;
    for (size_t i = lane->count; i-- > 0;) {
        const record_t *record = history_find(plot->history, lane->signals[i]);
        if (record && !signal_is_analog(&record->about)) {
            curves_paint_row(plot, lane->signals[i], colours[i], cut_bottom(&box, ROW_HEIGHT));
        } else {
            has_chart |= record != NULL;
        }
    }
    if (has_chart) {
        curves_paint_chart(plot, lane, colours, box);
    }
    if (plot->marks && plot->marks->count == 0) {
        axis_paint_rule(plot->painter, &plot->axis, whole, plot->marks->failure_ns, COLOUR_FAILURE);
    }
}
