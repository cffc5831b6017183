#include "viewer/panels.h"

#define TOOLBAR_HEIGHT 40.0F
#define STATUS_HEIGHT 24.0F
#define MAX_NOTICE_LINES 8

static void paint_status(app_t *app, box_t *bounds)
{
    ui_t *ui = &app->ui;
    const warnings_t *warnings = &app->session.run->scenario->warnings;
    const char *text = app->notice.message;
    colour_t colour = app->notice_is_bad ? COLOUR_FAILURE : COLOUR_TEXT;
    label_t hint = app->hint;
    app->hint.text[0] = '\0';
    if (hint.text[0] && !(*text && app->notice_is_bad) && app->focus != FOCUS_SLIDER) {
        text = hint.text;
        colour = COLOUR_DIM;
    } else if (!*text && app->is_out_of_date) {
        text = "The changed files do not load, so this is the run from before. R shows the error.";
        colour = COLOUR_FAILURE;
    } else if (!*text && warnings->count > 0) {
        text = warnings->messages[warnings->count - 1];
        colour = COLOUR_YELLOW;
    } else if (!*text && app->cursors_ns[1] == NEVER_NS) {
        text = "Wheel: zoom   Drag: pan   Click, right click: cursors A, B   Space: play   H: all "
               "keys";
        colour = COLOUR_DIM;
    }
    // A compiler's message takes several lines. A click puts it away.
    label_t cursors = scope_cursor_label(app);
    float cursors_width = cursors.text[0] ? text_width(ui->painter, cursors.text) + 3 * PADDING : 0;
    box_t measured = box_inset(*bounds, PADDING, 0);
    cut_left(&measured, cursors_width);
    ui_paragraph(ui, &measured, 0, text);
    float height =
        STATUS_HEIGHT - LINE_HEIGHT +
        (float)clamp(measured.y - bounds->y, LINE_HEIGHT, MAX_NOTICE_LINES * LINE_HEIGHT);
    box_t bar = cut_bottom(bounds, height);
    ui_clip(ui, bar);
    ui->painter->fill(ui->painter, bar, COLOUR_PANEL);
    box_t lines = box_inset(bar, PADDING, (STATUS_HEIGHT - LINE_HEIGHT) / 2);
    ui->painter->text(ui->painter, lines.x, lines.y + LINE_HEIGHT / 2, COLOUR_YELLOW, cursors.text);
    cut_left(&lines, cursors_width);
    ui_paragraph(ui, &lines, colour, text);
    if (ui_clicked(ui, bar)) {
        app->notice.message[0] = '\0';
    }
    cut_bottom(bounds, PANEL_GAP);
}

void frame_paint(app_t *app)
{
    ui_t *ui = &app->ui;
    box_t bounds = canvas_bounds(ui->canvas);
    bool has_dialog = app->focus == FOCUS_PICKER || app->focus == FOCUS_HELP;
    ui->painter = &ui->canvas->painter;
    ui->is_covered = has_dialog;
    if (ui->was_pressed && !has_dialog) {
        app_set_focus(app, FOCUS_NONE);
    }
    ui_clip(ui, bounds);
    ui->painter->fill(ui->painter, bounds, COLOUR_BACKGROUND);

    toolbar_paint(app, cut_top(&bounds, TOOLBAR_HEIGHT));
    nodes_paint(app, &bounds);
    paint_status(app, &bounds);
    cut_top(&bounds, PANEL_GAP);
    box_t column = cut_right(&bounds, roundf((float)clamp(bounds.width * 0.27, 280, 440)));
    displays_paint(app, &column);
    checks_paint(app, &column);
    settings_paint(app, column);

    cut_right(&bounds, PANEL_GAP);
    box_t below = cut_bottom(&bounds, roundf((float)clamp(bounds.height * 0.23, 110, 230)));
    spectrum_paint(app, cut_left(&below, roundf(below.width * 0.56F)));
    cut_left(&below, PANEL_GAP);
    console_paint(app, below);
    scope_paint(app, bounds);

    if (has_dialog) {
        (app->focus == FOCUS_HELP ? help_paint : picker_paint)(app);
    }
    ui_end_frame(ui);
}
