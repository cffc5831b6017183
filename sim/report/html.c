#include "sim/report/html.h"

#include <inttypes.h>
#include <string.h>

#include "sim/base/text.h"
#include "sim/plot/display.h"
#include "sim/plot/lane.h"
#include "sim/plot/svg.h"
#include "sim/report/marks.h"
#include "sim/scenario/view.h"

#define PLOT_WIDTH 1120.0F
#define CHART_GROWTH 56.0F
#define AXIS_HEIGHT 24.0F
#define SHOWN_PICTURES 8
#define CLOSE_UP_S 8.0
#define MAX_CLOSE_UPS 8
#define MAX_SHOWN_LINES 200

static const char style[] =
    ":root{color-scheme:dark}body{background:#11151b;color:#e4e9f0;font:15px/1.5 "
    "system-ui,sans-serif;max-width:1120px;"
    "margin:2em auto;padding:0 1em;overflow-wrap:anywhere}\n"
    "h1{font-size:1.5em;margin-bottom:0}h2{font-size:1.1em;margin-top:2em}\n"
    "svg,pre{font-family:'DejaVu Sans Mono',Menlo,Consolas,monospace}svg{width:100%}\n"
    "pre{background:#1a2029;font-size:13px;padding:1em;max-height:24em;overflow:auto;white-space:"
    "pre-wrap}\n"
    "table{border-collapse:collapse;width:100%}\n"
    "td,th{text-align:left;vertical-align:top;padding:.4em .8em .4em 0;border-bottom:1px solid "
    "#2a3340}\n"
    "td:first-child,td:last-child{white-space:nowrap}\n"
    "th,.dim{color:#93a0b1;font-weight:normal}.good{color:#12b88a}.bad{color:#ff7038}a{color:"
    "inherit}\n";

history_t *html_start(arena_t *arena, scenario_t *scenario, problem_t *problem)
{
    timeline_t *timeline = scenario->timeline;
    history_t *history = history_create(arena, timeline, problem);
    const layout_t *layout = &scenario->layout;
    for (signal_id_t id = 0; history && id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        if (signal->name &&
            (signal->kind == SIGNAL_TEXT || (signal->role == ROLE_PIN && layout->is_automatic) ||
             layout_find(layout, signal->name) < layout->lane_count)) {
            history_keep(history, id);
        }
    }
    for (size_t i = 0; history && i < scenario->check_count; i++) {
        const check_t *check = &scenario->checks[i];
        history_keep(history, check->signal);
        history_keep(history, check->truth == NO_SIGNAL ? check->signal : check->truth);
        history_keep(history, check->except == NO_SIGNAL ? check->signal : check->except);
    }
    return history;
}

void html_element(FILE *stream, const char *opening, const char *text, const char *closing)
{
    fputs(opening, stream);
    write_xml_text(stream, text);
    fputs(closing, stream);
}

void html_begin(FILE *stream, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n",
          stream);
    html_element(stream, "<title>", title, "</title>\n");
    fprintf(stream, "<style>\n%s</style>\n", style);
}

void html_end(FILE *stream)
{
    fputs("<p class=\"dim\">Made by vitalrig. Results on models are not clinical "
          "evidence.</p>\n</html>\n",
          stream);
}

static float lane_height(const plot_t *plot, const lane_t *lane)
{
    bool can_grow;
    float height = lane_least_height(plot, lane, &can_grow);
    return height + (can_grow ? CHART_GROWTH : 0);
}

void html_plot(FILE *stream, const layout_t *layout, plot_t plot, interval_t interval, float width,
               bool is_on_white)
{
    box_t box = {0, 0, width, AXIS_HEIGHT};
    for (size_t i = 0; i < layout->lane_count; i++) {
        box.height += lane_height(&plot, &layout->lanes[i]);
    }
    svg_t svg = svg_begin(stream, box.width, box.height);
    svg.is_on_white = is_on_white;
    plot.painter = &svg.painter;
    plot.axis = (time_axis_t){interval, GUTTER_WIDTH, width - GUTTER_WIDTH - 4};
    plot.readout_ns = NEVER_NS;
    for (size_t i = 0; i < layout->lane_count; i++) {
        lane_paint(&plot, &layout->lanes[i], cut_top(&box, lane_height(&plot, &layout->lanes[i])));
    }
    axis_paint_labels(plot.painter, &plot.axis, box, NULL, 0);
    svg_end(&svg);
}

static void write_plot(FILE *stream, const layout_t *layout, plot_t plot, interval_t interval)
{
    html_plot(stream, layout, plot, interval, PLOT_WIDTH, false);
}

static void write_summary(FILE *stream, const scenario_t *scenario, const outcome_t *outcome)
{
    static const char *const words[] = {"Passed", "Failed", "", "Crashed"};
    html_element(stream, "<h1>", outcome->name, "</h1>\n");
    fprintf(stream, "<p><b class=\"%s\">%s.</b> %zu of %zu checks held in %.9g simulated seconds. ",
            outcome->status == STATUS_PASSED ? "good" : "bad", words[outcome->status],
            outcome->verdict_count - outcome_failure_count(outcome), outcome->verdict_count,
            outcome->simulated_s);
    html_element(stream, "<span class=\"dim\">", outcome->path, "");
    fprintf(stream, ", seed %" PRId64 "</span></p>\n", outcome->seed);
    if (scenario->description) {
        html_element(stream, "<p>", scenario->description, "</p>\n");
    }
    for (size_t i = 0; i < outcome->drawn.count; i++) {
        html_element(stream, i ? ", " : "<p class=\"dim\">Drawn: ", outcome->drawn.items[i].key,
                     "");
        fprintf(stream, "&nbsp;%g%s", outcome->drawn.items[i].value,
                i + 1 < outcome->drawn.count ? "" : "</p>\n");
    }
    if (outcome->status == STATUS_CRASHED) {
        html_element(stream, "<p class=\"bad\">", outcome->problem.message, "</p>\n");
    }
    for (size_t i = 0; i < outcome->warnings.count; i++) {
        html_element(stream, "<p class=\"dim\">Warning: ", outcome->warnings.messages[i], "</p>\n");
    }
}

static void write_checks(FILE *stream, const outcome_t *outcome)
{
    fputs("<table>\n<tr><th></th><th>Check</th><th>Expected</th><th>Measured</th><th>Window</th></"
          "tr>\n",
          stream);
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        fprintf(stream, "<tr><td class=\"%s</td>",
                verdict->passed ? "good\">✓ held" : "bad\">✗ failed");
        html_element(stream, "<td>", verdict->name, "</td>");
        html_element(stream, "<td>", verdict->expected, "</td>");
        html_element(stream, "<td>", verdict->measured, "</td>");
        fprintf(stream, "<td>%s</td></tr>\n", verdict_window(verdict).text);
    }
    fputs("</table>\n", stream);
}

// The text that was read stands under a screen, since that is what a pattern must match.
static void write_picture(FILE *stream, const record_t *record, double time_s, const char *name)
{
    box_t size = display_measure(&record->about, PLOT_WIDTH);
    fprintf(stream,
            "<figure style=\"display:inline-block;vertical-align:top;margin:0 12px 12px "
            "0;max-width:100%%;width:%.0fpx\">",
            size.width);
    svg_t svg = svg_begin(stream, size.width, size.height);
    display_paint(&svg.painter, record, ns_from_s(time_s), size);
    svg_end(&svg);
    html_element(stream, "<figcaption class=\"dim\">", name, *name ? " at " : "");
    fprintf(stream, "%.6g s", time_s);
    if (record->about.screen_width > 0) {
        label_t text = label("%s", history_picture_at(record, ns_from_s(time_s)));
        text_join_rows(text.text);
        html_element(stream, "<br><code>", text.text, "</code>");
    }
    fputs("</figcaption></figure>\n", stream);
}

// NULL after the last. `id` starts at 0.
static const record_t *next_display(const scenario_t *scenario, const history_t *history,
                                    signal_id_t *id)
{
    while (*id < timeline_signal_count(scenario->timeline)) {
        const signal_t *signal = timeline_signal(scenario->timeline, (*id)++);
        if (signal->blank_picture) {
            return history_find(history, signal->name);
        }
    }
    return NULL;
}

static void write_displays(FILE *stream, const scenario_t *scenario, const history_t *history,
                           double end_s)
{
    const record_t *record;
    for (signal_id_t id = 0; (record = next_display(scenario, history, &id));) {
        html_element(stream, "<h2>The pictures on ", record->about.name, "</h2>\n");
        for (int i = 1; i <= SHOWN_PICTURES; i++) {
            write_picture(stream, record, end_s * i / SHOWN_PICTURES, "");
        }
    }
}

void html_pictures(FILE *stream, const scenario_t *scenario, const history_t *history,
                   double time_s)
{
    const record_t *record;
    for (signal_id_t id = 0; (record = next_display(scenario, history, &id));) {
        write_picture(stream, record, time_s, record->about.name);
    }
}

interval_t html_close_up(const outcome_t *outcome, double at_s)
{
    double from_s = clamp(at_s - CLOSE_UP_S * 0.6, 0, fmax(0, outcome->simulated_s - CLOSE_UP_S));
    return (interval_t){ns_from_s(from_s),
                        ns_from_s(fmin(from_s + CLOSE_UP_S, outcome->simulated_s)) + 1};
}

static void write_plots(FILE *stream, arena_t *arena, const scenario_t *scenario,
                        const history_t *history, const outcome_t *outcome)
{
    layout_t *usual = ARENA_NEW(arena, layout_t);
    layout_t *layout = ARENA_NEW(arena, layout_t);
    marks_t *marks = ARENA_NEW(arena, marks_t);
    *usual = scenario->layout;
    view_add_busy_pins(usual, scenario, history);

    size_t shown = 0;
    for (size_t i = 0; i < outcome->verdict_count && shown < MAX_CLOSE_UPS; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        if (!verdict->passed) {
            shown++;
            html_element(stream, "<h2><span class=\"bad\">✗</span> ", verdict->name, "</h2>\n");
            html_element(stream, "<p class=\"dim\">", verdict->measured,
                         ". The check's window is shaded.</p>\n");
            double at_s = isnan(verdict->at_s) ? verdict->to_s : verdict->at_s;
            html_pictures(stream, scenario, history, at_s);
            *layout = *usual;
            view_show_check(layout, &scenario->checks[i]);
            marks_find(marks, history, &scenario->checks[i], verdict);
            write_plot(stream, layout, (plot_t){.history = history, .marks = marks},
                       html_close_up(outcome, at_s));
        }
    }
    fputs("<h2>The whole run</h2>\n", stream);
    write_plot(stream, usual, (plot_t){.history = history},
               (interval_t){0, ns_from_s(outcome->simulated_s) + 1});
    if (shown == 0 && outcome->simulated_s > 3 * CLOSE_UP_S) {
        fprintf(stream, "<h2>%g s from its middle</h2>\n", CLOSE_UP_S);
        write_plot(stream, usual, (plot_t){.history = history},
                   html_close_up(outcome, outcome->simulated_s / 2));
    }
}

static void write_lines(FILE *stream, const history_t *history)
{
    size_t count = 0;
    while (count < MAX_SHOWN_LINES && history_line(history, count)) {
        count++;
    }
    if (count == 0) {
        return;
    }
    fprintf(stream, "<h2>Serial output%s</h2>\n<pre>",
            history_line(history, count) ? ", the last lines" : "");
    while (count-- > 0) {
        const line_t *line = history_line(history, count);
        fprintf(stream, "<span class=\"dim\">%10.3f s</span>  ", s_from_ns(line->time_ns));
        if (strcmp(line->signal, "serial") != 0) {
            html_element(stream, "<span class=\"dim\">", line->signal, "</span>  ");
        }
        html_element(stream, "", line->text, "\n");
    }
    fputs("</pre>\n", stream);
}

void html_write(FILE *stream, const scenario_t *scenario, const history_t *history,
                const outcome_t *outcome)
{
    html_begin(stream, outcome->name);
    write_summary(stream, scenario, outcome);
    if (outcome->verdict_count > 0) {
        write_checks(stream, outcome);
    }
    write_displays(stream, scenario, history, outcome->simulated_s);
    arena_t arena = {0};
    write_plots(stream, &arena, scenario, history, outcome);
    arena_release(&arena);
    write_lines(stream, history);
    html_end(stream);
}
