#include "sim/sweep/chart.h"

#include "sim/plot/scale.h"
#include "sim/plot/svg.h"

#define WIDTH 552.0F
#define HEIGHT 300.0F
#define MARGIN 14.0F // keeps the first and last points off the edges
#define ROW_HEIGHT 20.0F
#define MAX_MARKED_POINTS 50

typedef struct dot {
    double place, value;
    bool has_passed;
} dot_t;

static const colour_t curve_colours[MAX_CURVES] = {COLOUR_SKY,    COLOUR_ORANGE, COLOUR_GREEN,
                                                   COLOUR_PURPLE, COLOUR_YELLOW, COLOUR_TEXT};

void summary_add(summary_t *summary, double value)
{
    summary->low = summary->count ? fmin(summary->low, value) : value;
    summary->high = summary->count ? fmax(summary->high, value) : value;
    summary->sum += value;
    summary->count++;
}

static double mean_of(const summary_t *summary)
{
    return summary->sum / (double)summary->count;
}

static size_t row_count(const chart_t *chart)
{
    return chart->shape.second ? chart->shape.second->bin_count : 1;
}

static size_t cell_count(const chart_t *chart)
{
    return row_count(chart) * chart->shape.across->bin_count;
}

static summary_t *cell_at(const chart_t *chart, size_t row, size_t column)
{
    return &chart->cells[row * chart->shape.across->bin_count + column];
}

chart_t chart_create(arena_t *arena, chart_shape_t shape, bool is_share)
{
    chart_t chart = {shape, .is_share = is_share};
    chart.cells = ARENA_ARRAY(arena, summary_t, cell_count(&chart));
    if (factor_is_drawn(shape.across->factor) && !shape.is_map && !is_share) {
        chart.dots = ARENA_ARRAY(arena, dot_t, MAX_DOTS);
    }
    return chart;
}

void chart_add(chart_t *chart, const picks_t *picks, double value, bool has_passed)
{
    const chart_shape_t *shape = &chart->shape;
    size_t row = shape->second ? dimension_bin(shape->second, picks) : 0;
    summary_add(cell_at(chart, row, dimension_bin(shape->across, picks)), value);
    if (chart->dots && chart->dot_count < MAX_DOTS) {
        chart->dots[chart->dot_count++] =
            (dot_t){dimension_place(shape->across, picks), value, has_passed};
    }
}

static float x_of(box_t box, double place)
{
    return box.x + MARGIN + (box.width - 2 * MARGIN) * (float)place;
}

// Centres it under the box at `x`, unless it would run into the one before. Returns its right end.
static float paint_tick(painter_t *painter, box_t box, float x, float room, const char *text,
                        float free_x)
{
    float width = fminf(text_width(painter, text), room);
    float left = fminf(x - width / 2, WIDTH - width);
    if (left < free_x + 6) {
        return free_x;
    }
    painter->fill(painter, (box_t){x, box_bottom(box), 1, 4}, COLOUR_DIM);
    paint_text(painter, left, box_bottom(box) + 13, width, COLOUR_DIM, text);
    return left + width;
}

// Text may be cut short, but a number never is.
static float tick_room(const dimension_t *dimension, box_t box)
{
    return factor_is_numeric(dimension->factor)
               ? WIDTH
               : fmaxf(60, (box.width - 2 * MARGIN) / (float)dimension->bin_count - 8);
}

static void paint_legend(svg_t *svg, const dimension_t *series, box_t box)
{
    painter_t *painter = &svg->painter;
    paint_text(painter, box.x, box_middle(cut_top(&box, ROW_HEIGHT)), box.width, COLOUR_DIM,
               series->factor->path);
    float wanted = 0;
    for (size_t i = 0; i < series->bin_count; i++) {
        wanted += text_width(painter, series->bins[i].label) + 30;
    }
    float room = wanted <= box.width ? box.width : box.width / (float)series->bin_count - 30;
    float x = box.x;
    for (size_t i = 0; i < series->bin_count; i++) {
        svg_dot(svg, x + 4, box_middle(box), 4, curve_colours[i]);
        x += 30 + paint_text(painter, x + 13, box_middle(box), room, curve_colours[i],
                             series->bins[i].label);
    }
}

static void paint_curve(svg_t *svg, const chart_t *chart, const scale_t *scale, size_t row)
{
    const dimension_t *across = chart->shape.across;
    colour_t colour = chart->dots ? COLOUR_TEXT : curve_colours[row];
    // Side by side, so that the bars of one point do not hide each other.
    float shift = 2.5F * ((float)row - (float)(row_count(chart) - 1) / 2);
    float last_x = NAN;
    float last_y = NAN;
    for (size_t bin = 0; bin < across->bin_count; bin++) {
        const summary_t *cell = cell_at(chart, row, bin);
        if (cell->count == 0) {
            last_x = NAN;
            continue;
        }
        float x = x_of(scale->box, across->bins[bin].place) + shift;
        float y = scale_y(scale, mean_of(cell));
        if (!chart->is_share && !chart->dots && cell->high > cell->low) {
            svg_line(svg, x, scale_y(scale, cell->low), x, scale_y(scale, cell->high),
                     faded(colour, 0x70));
        }
        if (!isnan(last_x) && factor_is_numeric(across->factor)) {
            svg_line(svg, last_x, last_y, x, y, colour);
        }
        svg_dot(svg, x, y, across->bin_count <= MAX_MARKED_POINTS ? 3 : 1, colour);
        last_x = x;
        last_y = y;
    }
}

static void paint_curves(svg_t *svg, const chart_t *chart, box_t box)
{
    const dimension_t *across = chart->shape.across;
    if (chart->shape.second) {
        paint_legend(svg, chart->shape.second, cut_top(&box, 2 * ROW_HEIGHT));
    }
    cut_top(&box, 8);
    summary_t all = {0};
    for (const summary_t *cell = chart->cells; cell < chart->cells + cell_count(chart); cell++) {
        if (cell->count > 0) {
            summary_add(&all, chart->is_share ? 0 : cell->low);
            summary_add(&all, chart->is_share ? 100 : cell->high);
        }
    }
    scale_t scale = scale_around(all.low, all.high, box_inset(box, 0, 5));
    svg->painter.fill(&svg->painter, box, COLOUR_PANEL);
    scale_paint(&svg->painter, &scale);
    float free_x = 0;
    for (const axis_point_t *tick = across->ticks; tick < across->ticks + across->tick_count;
         tick++) {
        free_x = paint_tick(&svg->painter, box, x_of(box, tick->place), tick_room(across, box),
                            tick->label, free_x);
    }
    for (const dot_t *dot = chart->dots; dot && dot < chart->dots + chart->dot_count; dot++) {
        svg_dot(svg, x_of(box, dot->place), scale_y(&scale, dot->value), 2,
                faded(dot->has_passed ? COLOUR_SKY : COLOUR_FAILURE, 0xA0));
    }
    for (size_t row = 0; row < row_count(chart); row++) {
        paint_curve(svg, chart, &scale, row);
    }
}

// From dark blue to yellow, ever lighter, so that it reads without colour too.
static colour_t heat_colour(double share)
{
    static const colour_t stops[] = {0xFF2B2F6BU, 0xFF2C6E9BU, 0xFF3DB58CU, COLOUR_YELLOW};
    const size_t last = COUNT_OF(stops) - 1;
    double along = clamp(share, 0, 1) * (double)last;
    size_t stop = (size_t)fmin(along, (double)last - 1);
    colour_t colour = 0;
    for (int shift = 0; shift < 32; shift += 8) {
        double from = stops[stop] >> shift & 0xFF;
        double to = stops[stop + 1] >> shift & 0xFF;
        colour |= (colour_t)lround(from + (to - from) * (along - (double)stop)) << shift;
    }
    return colour;
}

static void paint_colour_bar(painter_t *painter, box_t box, summary_t means)
{
    const int steps = 24;
    label_t high = label("%.4g", means.high);
    paint_text_right(painter, box_right(box), box_middle(box), COLOUR_DIM, high.text);
    float x = box_right(box) - text_width(painter, high.text) - 6 - 4 * (float)steps;
    paint_text_right(painter, x - 6, box_middle(box), COLOUR_DIM, label("%.4g", means.low).text);
    for (int i = 0; i < steps; i++) {
        painter->fill(painter, (box_t){x + 4 * (float)i, box_middle(box) - 5, 4.5F, 10},
                      heat_colour(i / (steps - 1.0)));
    }
}

static void paint_cell(painter_t *painter, box_t box, double mean, summary_t means)
{
    double share = means.high > means.low ? (mean - means.low) / (means.high - means.low) : 0.5;
    painter->fill(painter, box_inset(box, 0.4F, 0.4F), heat_colour(share));
    label_t text = label(fabs(mean) >= 100 && fabs(mean) < 1e6 ? "%.0f" : "%.3g", mean);
    float width = text_width(painter, text.text);
    if (width + 4 <= box.width && box.height >= TEXT_SIZE + 2) {
        painter->text(painter, box.x + (box.width - width) / 2, box_middle(box),
                      share > 0.5 ? COLOUR_BACKGROUND : COLOUR_TEXT, text.text);
    }
}

// Widens the gutter for long labels, and returns what is left of the box.
static box_t paint_row_labels(painter_t *painter, const dimension_t *up, box_t box)
{
    float widest = 0;
    for (size_t row = 0; row < up->bin_count; row++) {
        widest = fmaxf(widest, text_width(painter, up->bins[row].label));
    }
    cut_left(&box, (float)clamp(widest + 6 - box.x, 0, box.width / 3));
    float height = box.height / (float)up->bin_count;
    for (size_t row = 0; row < up->bin_count; row += (size_t)ceilf(LINE_HEIGHT / height)) {
        const char *text = up->bins[row].label;
        float width = fminf(text_width(painter, text), box.x - 6);
        paint_text(painter, box.x - 6 - width, box_bottom(box) - height * ((float)row + 0.5F),
                   width, COLOUR_DIM, text);
    }
    return box;
}

static void paint_map(painter_t *painter, const chart_t *chart, box_t box)
{
    const dimension_t *across = chart->shape.across;
    summary_t means = chart->is_share ? (summary_t){1, .high = 100} : (summary_t){0};
    for (const summary_t *cell = chart->cells; cell < chart->cells + cell_count(chart); cell++) {
        if (cell->count > 0) {
            summary_add(&means, mean_of(cell));
        }
    }
    box_t key = cut_top(&box, ROW_HEIGHT + 4);
    paint_text(painter, 0, box_middle(key), WIDTH - 250, COLOUR_DIM,
               label("↑ %.200s", chart->shape.second->factor->path).text);
    paint_colour_bar(painter, key, means);
    box = paint_row_labels(painter, chart->shape.second, box);
    painter->fill(painter, box, COLOUR_PANEL);

    box_t cell = {.width = box.width / (float)across->bin_count,
                  .height = box.height / (float)row_count(chart)};
    float free_x = 0;
    for (size_t column = 0; column < across->bin_count; column++) {
        cell.x = box.x + cell.width * (float)column;
        free_x = paint_tick(painter, box, cell.x + cell.width / 2, tick_room(across, box),
                            across->bins[column].label, free_x);
        for (size_t row = 0; row < row_count(chart); row++) {
            cell.y = box_bottom(box) - cell.height * (float)(row + 1);
            if (cell_at(chart, row, column)->count > 0) {
                paint_cell(painter, cell, mean_of(cell_at(chart, row, column)), means);
            }
        }
    }
}

void chart_write(FILE *stream, const chart_t *chart, const char *title)
{
    svg_t svg = svg_begin(stream, WIDTH, HEIGHT);
    painter_t *painter = &svg.painter;
    box_t box = {0, 0, WIDTH, HEIGHT};
    paint_text(painter, 0, box_middle(cut_top(&box, ROW_HEIGHT)), WIDTH, COLOUR_TEXT, title);
    cut_left(&box, GUTTER_WIDTH);
    const char *path = chart->shape.across->factor->path;
    paint_text(painter, box.x + fmaxf(0, box.width - text_width(painter, path)) / 2,
               box_middle(cut_bottom(&box, ROW_HEIGHT)), box.width, COLOUR_DIM, path);
    cut_bottom(&box, ROW_HEIGHT);
    if (chart->shape.is_map) {
        paint_map(painter, chart, box);
    } else {
        paint_curves(&svg, chart, box);
    }
    svg_end(&svg);
}
