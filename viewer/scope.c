// The lanes, with their time axis, the cursors, and a map of the whole run below.
#include "sim/base/text.h"
#include "sim/report/marks.h"
#include "viewer/panels.h"

#define AXIS_HEIGHT 22.0F
#define MAP_HEIGHT 20.0F
#define ZOOM_PER_NOTCH 1.4

int64_t scope_readout_ns(const app_t *app)
{
    int64_t now_ns = run_now_ns(app->session.run);
    return earlier_ns(now_ns,
                      app->cursors_ns[0] != NEVER_NS ? app->cursors_ns[0] : app->view.to_ns);
}

static void handle_mouse(app_t *app, box_t area)
{
    const ui_t *ui = &app->ui;
    int64_t pointed_ns = axis_time_ns(&app->axis, ui->x);
    if (ui_clicked(ui, area)) {
        app->cursors_ns[0] = pointed_ns;
    } else if (ui_holds(ui, area) && ui->moved_x != 0) {
        app_pan(app, -ui->moved_x / area.width);
    }
    if (ui_hovers(ui, area) && ui->was_right_clicked) {
        app->cursors_ns[1] = pointed_ns;
    }
    if (ui_hovers(ui, area) && ui->wheel != 0 && !ui->has_shift) {
        app_zoom(app, pow(ZOOM_PER_NOTCH, -ui->wheel), pointed_ns);
    }
}

static void refresh_marks(app_t *app)
{
    const run_t *run = app->session.run;
    const verdict_t *verdict = &run->outcome->verdicts[app->chosen_check];
    const check_t *check = &run->scenario->checks[app->chosen_check];
    marks_place(&app->marks, check, verdict);
    double errors =
        verdict_figure_named(verdict, "missed") + verdict_figure_named(verdict, "extra");
    errors = isnan(errors) ? 0 : fmin(errors, MAX_MARKS);
    if (errors != app->marked_errors) {
        app->marked_errors = errors;
        marks_find(&app->marks, app->session.history, check, verdict);
    }
}

static plot_t plot_of(app_t *app)
{
    const session_t *session = &app->session;
    plot_t plot = {
        .painter = app->ui.painter,
        .history = session->history,
        .axis = app->axis,
        .readout_ns = scope_readout_ns(app),
        .compared_ns = app_has_both_cursors(app)
                           ? earlier_ns(app->cursors_ns[1], run_now_ns(session->run))
                           : NEVER_NS,
        .ghost = app->shows_ghost ? session->ghost : NULL,
    };
    if (app->chosen_check != NO_CHECK) {
        refresh_marks(app);
        plot.marks = &app->marks;
    }
    return plot;
}

// Lanes with an axis share the height that is left over. Returns the sum.
static float share_height(const app_t *app, const plot_t *plot, float room, float *heights)
{
    bool can_grow[MAX_LANES];
    float total = 0;
    float growing = 0;
    for (size_t i = 0; i < app->layout.lane_count; i++) {
        heights[i] = lane_least_height(plot, &app->layout.lanes[i], &can_grow[i]);
        total += heights[i];
        growing += can_grow[i] ? 1.0F : 0.0F;
    }
    float extra = growing > 0 ? floorf(fmaxf(0, room - total) / growing) : 0;
    for (size_t i = 0; i < app->layout.lane_count; i++) {
        heights[i] += can_grow[i] ? extra : 0;
    }
    return total + extra * growing;
}

static void reveal_chosen_lane(app_t *app, const float *heights, float room)
{
    float top = 0;
    for (size_t i = 0; i < app->chosen_lane; i++) {
        top += heights[i];
    }
    app->lanes_scroll =
        (float)clamp(app->lanes_scroll, top + heights[app->chosen_lane] - room, top);
    app->reveals_chosen_lane = false;
}

static void paint_lanes(app_t *app, box_t box)
{
    ui_t *ui = &app->ui;
    size_t count = app->layout.lane_count;
    if (count == 0) {
        paint_text(ui->painter, app->axis.x, box_middle(box), box.width, COLOUR_DIM,
                   "No lanes. S picks signals.");
        return;
    }
    float heights[MAX_LANES] = {0};
    plot_t plot = plot_of(app);
    float total = share_height(app, &plot, box.height, heights);
    app->chosen_lane = app->chosen_lane < count ? app->chosen_lane : count - 1;
    if (app->reveals_chosen_lane) {
        reveal_chosen_lane(app, heights, box.height);
    }
    box_t content =
        ui_scroll(ui, box, total, &app->lanes_scroll, ui->has_shift || ui->x < app->axis.x);
    for (size_t i = 0; i < count; i++) {
        box_t lane = cut_top(&content, heights[i]);
        app->chosen_lane = ui->was_pressed && ui_hovers(ui, lane) ? i : app->chosen_lane;
        if (box_bottom(lane) > box.y && lane.y < box_bottom(box)) {
            lane_paint(&plot, &app->layout.lanes[i], lane);
        }
        if (i == app->chosen_lane) {
            ui->painter->fill(ui->painter, (box_t){lane.x, lane.y + 2, 3, lane.height - 5},
                              COLOUR_DIM);
        }
    }
    // The legends stay clear of the cursors.
    content.y -= total;
    for (size_t i = 0; i < count; i++) {
        box_t lane = cut_top(&content, heights[i]);
        cut_top(&lane, LEGEND_HEIGHT);
        axis_paint_rule(ui->painter, &app->axis, lane, run_now_ns(app->session.run),
                        faded(COLOUR_DIM, 0x60));
        axis_paint_rule(ui->painter, &app->axis, lane, app->cursors_ns[0],
                        faded(COLOUR_TEXT, 0xC0));
        axis_paint_rule(ui->painter, &app->axis, lane, app->cursors_ns[1],
                        faded(COLOUR_YELLOW, 0xC0));
    }
}

label_t scope_cursor_label(const app_t *app)
{
    const int64_t *cursors_ns = app->cursors_ns;
    if (!app_has_both_cursors(app)) {
        size_t set = cursors_ns[0] == NEVER_NS;
        return cursors_ns[set] == NEVER_NS
                   ? label("%s", "")
                   : label("%c %.6f s", "AB"[set], s_from_ns(cursors_ns[set]));
    }
    double apart_s = s_from_ns(cursors_ns[1] - cursors_ns[0]);
    label_t rate = apart_s != 0
                       ? label(" = %.5g Hz = %.5g/min", 1 / fabs(apart_s), 60 / fabs(apart_s))
                       : label("%s", "");
    return label("A %.6f s   B %.6f s   Δ %s%s", s_from_ns(cursors_ns[0]), s_from_ns(cursors_ns[1]),
                 duration_label(apart_s).text, rate.text);
}

// The flags of the cursors take the place of the labels that they would touch.
static void paint_time_axis(app_t *app, box_t box)
{
    painter_t *painter = app->ui.painter;
    axis_paint_labels(painter, &app->axis, box, app->cursors_ns, COUNT_OF(app->cursors_ns));
    for (size_t i = 0; i < COUNT_OF(app->cursors_ns); i++) {
        if (axis_shows(&app->axis, app->cursors_ns[i])) {
            float x = floorf(axis_x(&app->axis, app->cursors_ns[i]));
            painter->fill(painter, (box_t){x - 6, box.y, 13, box.height - 3},
                          i ? COLOUR_YELLOW : COLOUR_TEXT);
            painter->text(painter, x - 3, box_middle(box) - 1, COLOUR_BACKGROUND, i ? "B" : "A");
        }
    }
}

static void paint_map(app_t *app, box_t box)
{
    ui_t *ui = &app->ui;
    painter_t *painter = ui->painter;
    const outcome_t *outcome = app->session.run->outcome;
    time_axis_t whole = {{0, run_end_ns(app->session.run)}, app->axis.x, app->axis.width};
    paint_text(painter, box.x + 4, box_middle(box) - 1, GUTTER_WIDTH - 6, COLOUR_DIM, "whole run");
    box = (box_t){whole.x, box.y + 4, whole.width, box.height - 11};
    if (ui_holds(ui, box_inset(box, 0, -3))) {
        double length_s = app_view_length_s(app);
        app->follows = false;
        app_show(app, s_from_ns(axis_time_ns(&whole, ui->x)) - length_s / 2, length_s);
    }
    painter->fill(painter, box, COLOUR_PANEL);
    painter->fill(
        painter,
        (box_t){box.x, box.y, axis_x(&whole, run_now_ns(app->session.run)) - box.x, box.height},
        COLOUR_RAISED);
    float from = axis_x(&whole, app->view.from_ns);
    painter->fill(
        painter, (box_t){from, box.y, fmaxf(2, axis_x(&whole, app->view.to_ns) - from), box.height},
        faded(COLOUR_SKY, 0x80));
    for (const verdict_t *verdict = outcome->verdicts;
         verdict < outcome->verdicts + outcome->verdict_count; verdict++) {
        if (verdict->is_settled && !verdict->passed && !isnan(verdict->at_s)) {
            painter->fill(
                painter,
                (box_t){axis_x(&whole, ns_from_s(verdict->at_s)) - 1, box.y - 1, 3, box.height + 2},
                COLOUR_FAILURE);
        }
    }
}

void scope_paint(app_t *app, box_t box)
{
    ui_t *ui = &app->ui;
    box_t whole = box;
    ui_clip(ui, whole);
    cut_right(&box, PADDING);
    app->axis = (time_axis_t){app->view, box.x + GUTTER_WIDTH, floorf(box.width - GUTTER_WIDTH)};
    paint_map(app, cut_bottom(&box, MAP_HEIGHT));
    handle_mouse(app, (box_t){app->axis.x, box.y, app->axis.width, box.height});
    app->axis.interval = app->view;

    paint_time_axis(app, cut_bottom(&box, AXIS_HEIGHT));
    paint_lanes(app, box);
}

void scope_write_readout(app_t *app, FILE *stream)
{
    plot_t plot = plot_of(app);
    fprintf(stream, "%s at %.6f s, %s\n", app_state_name(app),
            s_from_ns(run_now_ns(app->session.run)), app_speed_label(app).text);
    fprintf(stream, "view %.6f to %.6f s\n", s_from_ns(app->view.from_ns),
            s_from_ns(app->view.to_ns));
    fprintf(stream, "cursors %s\n", scope_cursor_label(app).text);
    double peak_hz = spectrum_peak_hz(app);
    fprintf(stream, "%s\n",
            (isnan(peak_hz) ? label("no peak") : label("peak %.4g Hz", peak_hz)).text);
    for (const lane_t *lane = app->layout.lanes; lane < app->layout.lanes + app->layout.lane_count;
         lane++) {
        for (size_t i = 0; i < lane->count; i++) {
            fprintf(stream, "lane %td ", lane - app->layout.lanes + 1);
            write_plain(stream, legend_entry(&plot, lane->signals[i]).text);
            const record_t *before = plot.ghost ? history_find(plot.ghost, lane->signals[i]) : NULL;
            if (before) {
                fprintf(
                    stream, " (before: %s)",
                    value_label(&before->about, history_value_at(before, plot.readout_ns)).text);
            }
            fputc('\n', stream);
        }
    }
    for (size_t i = 0; plot.marks && i < plot.marks->count; i++) {
        if (axis_shows(&app->axis, plot.marks->items[i].time_ns)) {
            fprintf(stream, "%s at %.6f s\n", plot.marks->items[i].is_missed ? "missed" : "extra",
                    s_from_ns(plot.marks->items[i].time_ns));
        }
    }
}
