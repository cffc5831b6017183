#include "viewer/panels.h"

static void paint_transport(app_t *app, box_t *bar)
{
    ui_t *ui = &app->ui;
    if (ui_button(ui, bar, app_is_busy(app) ? "‖ Pause" : "▶ Play ", false)) {
        app_toggle_play(app);
    }
    if (ui_button(ui, bar, "Step", false)) {
        app_step(app, SHORT_STEP_S);
    }
    if (ui_button(ui, bar, "Restart", false)) {
        app_restart(app, false);
    }
    cut_left(bar, PADDING);
    if (ui_button(ui, bar, "−", false)) {
        app_change_speed(app, -1);
    }
    box_t speed = cut_left(bar, 6 * ui->painter->character_width);
    label_t text = app_speed_label(app);
    ui->painter->text(ui->painter, speed.x + (speed.width - text_width(ui->painter, text.text)) / 2,
                      box_middle(speed), COLOUR_TEXT, text.text);
    if (ui_button(ui, bar, "+", false)) {
        app_change_speed(app, +1);
    }
    cut_left(bar, PADDING);
    if (ui_button(ui, bar, "Whole run", false)) {
        app_show(app, 0, INFINITY);
    }
    if (ui_button(ui, bar, "Pause on failure", app->pauses_on_failure)) {
        app->pauses_on_failure = !app->pauses_on_failure;
    }
}

void toolbar_paint(app_t *app, box_t box)
{
    ui_t *ui = &app->ui;
    painter_t *painter = ui->painter;
    ui_clip(ui, box);
    painter->fill(painter, box, COLOUR_PANEL);
    box_t bar = box_inset(box, PADDING - 2, 7);
    paint_transport(app, &bar);

    box_t right = cut_right(&bar, text_width(painter, "SignalsSaveHelp") + 3 * (2 * PADDING + 4));
    if (ui_button(ui, &right, "Signals", false)) {
        app_set_focus(app, FOCUS_PICKER);
    }
    if (ui_button(ui, &right, "Save", false)) {
        app_save(app);
    }
    if (ui_button(ui, &right, "Help", false)) {
        app_set_focus(app, FOCUS_HELP);
    }

    const scenario_t *scenario = app->session.run->scenario;
    bar = box_inset(bar, 12, 0);
    label_t time =
        label("%.3f of %g s", s_from_ns(run_now_ns(app->session.run)), scenario->duration_s);
    cut_left(&bar,
             paint_text(painter, bar.x, box_middle(bar), bar.width, COLOUR_TEXT, time.text) + 16);
    paint_text(painter, bar.x, box_middle(bar), bar.width, COLOUR_DIM, scenario->name);
}
