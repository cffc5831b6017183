// The lines that the firmware has sent up to the time in view, and a field to send it one.
#include <string.h>

#include "viewer/panels.h"

#define FIELD_HEIGHT 24.0F

// The name of the chosen node's port that sent the line; NULL if it came from elsewhere.
static const char *port_of(const app_t *app, const line_t *line)
{
    const char *prefix = session_node(&app->session)->prefix;
    size_t length = strlen(prefix);
    return strncmp(line->signal, prefix, length) == 0 ? line->signal + length : NULL;
}

static const line_t *next_serial_line(const app_t *app, size_t *age, int64_t until_ns)
{
    const line_t *line;
    while ((line = history_line(app->session.history, (*age)++))) {
        if (line->time_ns <= until_ns && port_of(app, line)) {
            break;
        }
    }
    return line;
}

static void paint_line(painter_t *painter, box_t row, const char *lead, const char *text)
{
    box_t stamp = cut_left(&row, 9 * painter->character_width);
    paint_text_right(painter, box_right(stamp) - PADDING, box_middle(row), COLOUR_DIM, lead);
    paint_text(painter, row.x, box_middle(row), row.width, COLOUR_TEXT, text);
}

void console_paint(app_t *app, box_t box)
{
    ui_t *ui = &app->ui;
    const scope_t *node = session_node(&app->session);
    int64_t until_ns = scope_readout_ns(app);
    box_t room = ui_panel(ui, box, *node->name ? label("Serial of %s", node->name).text : "Serial",
                          label("up to %.3f s", s_from_ns(until_ns)).text);
    cut_bottom(&room, 6);
    box_t field = cut_bottom(&room, FIELD_HEIGHT);
    cut_bottom(&room, 2);
    if (ui->was_pressed && ui_hovers(ui, field)) {
        app_set_focus(app, FOCUS_CONSOLE);
    }
    bool has_focus = app->focus == FOCUS_CONSOLE;
    ui_field(ui, field, has_focus ? app->typed : "",
             has_focus ? "Enter sends it; Esc leaves" : "Enter, then type a line to send",
             has_focus);

    // It scrolls by lines, back from the newest.
    app->console_scroll = fmaxf(0, app->console_scroll + (ui_hovers(ui, room) ? 3 * ui->wheel : 0));
    size_t age = 0;
    float skipped = 0;
    while (skipped < app->console_scroll && next_serial_line(app, &age, until_ns)) {
        skipped++;
    }
    app->console_scroll = skipped;

    const char *unfinished = node_unfinished_line(node->node);
    if (*unfinished && skipped == 0 && until_ns >= run_now_ns(app->session.run)) {
        paint_line(ui->painter, cut_bottom(&room, LINE_HEIGHT), "", unfinished);
    }
    for (const line_t *line;
         room.height >= LINE_HEIGHT && (line = next_serial_line(app, &age, until_ns));) {
        const char *port = port_of(app, line);
        label_t text = strcmp(port, "serial") == 0 ? label("%s", line->text)
                                                   : label("[%s] %s", port, line->text);
        paint_line(ui->painter, cut_bottom(&room, LINE_HEIGHT),
                   label("%.3f", s_from_ns(line->time_ns)).text, text.text);
    }
}
