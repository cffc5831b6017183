#include "sim/plot/curves.h"

#include <string.h>

#include "sim/plot/scale.h"

#define GHOST_COLOUR 0x70B8C2D0U

// Samples that are at least this far apart are drawn one by one.
#define DOT_SPACING 5.0F
#define GLOW_WIDTH 1.5F

typedef struct {
    const record_t *record;
    colour_t colour;
    bool is_ghost;
    bool shares_lane;
    uint64_t sample_count;
    span_t columns[MAX_PLOT_COLUMNS];
} curve_t;

static size_t column_count(const plot_t *plot)
{
    return (size_t)clamp(plot->axis.width * plot->painter->columns_per_point, 1, MAX_PLOT_COLUMNS);
}

static bool trace_curve(const plot_t *plot, const history_t *history, const char *name,
                        curve_t *curve)
{
    curve->record = history ? history_find(history, name) : NULL;
    curve->is_ghost = history == plot->ghost;
    curve->shares_lane = false;
    if (curve->record) {
        curve->sample_count =
            envelope_of(curve->record, plot->axis.interval, history_now_ns(history), curve->columns,
                        column_count(plot));
    }
    return curve->record != NULL;
}

static bool has_dots(const plot_t *plot, const curve_t *curve)
{
    return curve->record->about.kind == SIGNAL_READING && !curve->is_ghost &&
           (float)curve->sample_count * DOT_SPACING <= plot->axis.width;
}

// Dense samples would hide the level that they were taken from, so they become a glow behind it.
static bool is_glow(const plot_t *plot, const curve_t *curve)
{
    return curve->shares_lane && curve->record->about.kind == SIGNAL_READING && !curve->is_ghost &&
           !has_dots(plot, curve);
}

static void paint_curve(const plot_t *plot, curve_t *curve, const scale_t *scale)
{
    painter_t *painter = plot->painter;
    size_t count = column_count(plot);
    float margin = is_glow(plot, curve) ? GLOW_WIDTH : 0;
    for (size_t i = 0; i < count; i++) {
        span_t *column = &curve->columns[i];
        if (!isnan(column->low)) {
            *column = (span_t){scale_y(scale, column->high) - margin,
                               scale_y(scale, column->low) + margin};
        }
    }
    bool is_faint = has_dots(plot, curve) || is_glow(plot, curve);
    painter->band(painter, plot->axis.x, curve->columns, count,
                  is_faint ? faded(curve->colour, 0x78) : curve->colour);
    if (!has_dots(plot, curve) || curve->sample_count == 0) {
        return;
    }
    trace_t *trace = curve->record->trace;
    uint64_t first = trace_count_until(trace, plot->axis.interval.from_ns - 1);
    for (uint64_t i = first; i < first + curve->sample_count; i++) {
        sample_t sample = trace_sample(trace, i);
        if (!isnan(sample.low)) {
            box_t dot = {axis_x(&plot->axis, sample.time_ns) - 2, scale_y(scale, sample.low) - 2, 4,
                         4};
            painter->fill(painter, dot, curve->colour);
        }
    }
}

static scale_t choose_scale(const plot_t *plot, const curve_t *curves, size_t count, box_t box)
{
    float low = INFINITY;
    float high = -INFINITY;
    for (const curve_t *curve = curves; curve < curves + count; curve++) {
        for (const span_t *span = curve->columns; span < curve->columns + column_count(plot);
             span++) {
            low = span->low < low ? span->low : low;
            high = span->high > high ? span->high : high;
        }
    }
    return scale_around(low, high, box);
}

void curves_paint_chart(const plot_t *plot, const lane_t *lane, const colour_t *colours, box_t box)
{
    curve_t curves[2 * MAX_LANE_SIGNALS];
    size_t count = 0;
    for (size_t i = 0; i < 2 * lane->count; i++) {
        bool is_ghost = i < lane->count;
        size_t place = is_ghost ? i : i - lane->count;
        const char *name = lane->signals[place];
        const record_t *record = history_find(plot->history, name);
        curves[count].colour = is_ghost ? GHOST_COLOUR : colours[place];
        count += record && signal_is_analog(&record->about) &&
                 trace_curve(plot, is_ghost ? plot->ghost : plot->history, name, &curves[count]);
    }
    scale_t scale = choose_scale(plot, curves, count, box_inset(box, 0, 6));
    scale_paint(plot->painter, &scale);
    for (int is_behind = 1; is_behind >= 0; is_behind--) {
        for (curve_t *curve = curves; curve < curves + count; curve++) {
            curve->shares_lane = lane->count > 1;
            if ((curve->is_ghost || is_glow(plot, curve)) == is_behind) {
                paint_curve(plot, curve, &scale);
            }
        }
    }
}

// Fills where a switch is on, or where there are events.
static void paint_runs(const plot_t *plot, const curve_t *curve, box_t box, colour_t colour)
{
    size_t count = column_count(plot);
    float column_width = plot->axis.width / (float)count;
    for (size_t start = 0, end = 0; start < count; start = ++end) {
        while (end < count && curve->columns[end].high > 0) {
            end++;
        }
        if (end > start) {
            box_t run = {box.x + (float)start * column_width, box.y,
                         fmaxf((float)(end - start) * column_width, 2), box.height};
            plot->painter->fill(plot->painter, run, colour);
        }
    }
}

void curves_paint_row(const plot_t *plot, const char *name, colour_t colour, box_t box)
{
    painter_t *painter = plot->painter;
    bool is_long = text_width(painter, name) > GUTTER_WIDTH - 10;
    const char *short_name = name;
    if (is_long && history_find(plot->history, name)->about.role == ROLE_TRUTH) {
        short_name = "truth";
    } else if (is_long && strrchr(name, '.')) {
        short_name = strrchr(name, '.') + 1;
    }
    float room = GUTTER_WIDTH - 10;
    paint_text(painter, box.x - 6 - fminf(room, text_width(painter, short_name)), box_middle(box),
               room, colour, short_name);

    curve_t curve;
    box_t line = box_inset(box, 0, 4);
    if (trace_curve(plot, plot->ghost, name, &curve)) {
        paint_runs(plot, &curve, (box_t){box.x, box_bottom(line) + 1, box.width, 3},
                   GHOST_COLOUR | 0x40000000U);
    }
    if (!trace_curve(plot, plot->history, name, &curve)) {
        return;
    }
    bool is_switch = curve.record->about.kind == SIGNAL_SWITCH;
    paint_runs(plot, &curve, line, is_switch ? faded(colour, 0x48) : colour);
    if (is_switch) {
        curve.colour = colour;
        paint_curve(plot, &curve, &(scale_t){0, 1, .box = line});
    }
}
