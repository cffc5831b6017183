// The panel of sliders.
#include <string.h>

#include "viewer/panels.h"

#define ROW_HEIGHT 20.0F
#define VALUE_CHARACTERS 7

// While a slider is dragged in a live run, its value is taken this often in simulated time.
#define DRAG_INTERVAL_NS (NS_PER_S / 5)

static bool starts_group(const sliders_t *sliders, size_t index)
{
    return index == 0 || strcmp(sliders->items[index].group, sliders->items[index - 1].group) != 0;
}

static void paint_slider(app_t *app, const slider_t *slider, box_t row, box_t track, bool is_chosen)
{
    painter_t *painter = app->ui.painter;
    if (is_chosen) {
        painter->fill(painter, row, COLOUR_GRID);
    }
    paint_text(painter, row.x + PADDING, box_middle(row), track.x - row.x - 2 * PADDING,
               COLOUR_TEXT, slider->name);
    float knob_x = track.x + track.width * (float)slider_place(slider);
    colour_t colour = slider->is_live ? COLOUR_SKY : COLOUR_ORANGE;
    painter->fill(painter, (box_t){track.x, box_middle(row) - 1, track.width, 2}, 0xFF3A4657U);
    painter->fill(painter, (box_t){track.x, box_middle(row) - 1, knob_x - track.x, 2}, colour);
    painter->fill(painter, (box_t){knob_x - 2, box_middle(row) - 6, 5, 12}, colour);
    bool is_typed = is_chosen && app->typed[0];
    label_t value = is_typed ? label("%.*s", VALUE_CHARACTERS, app->typed)
                             : label(fabs(slider->value) < 1000 ? "%.4g" : "%.6g", slider->value);
    paint_text_right(painter, box_right(row) - 2, box_middle(row),
                     is_typed ? COLOUR_YELLOW : COLOUR_TEXT, value.text);
}

// Returns whether its value is to be taken now.
static bool drag_slider(app_t *app, size_t index, box_t row, box_t track)
{
    ui_t *ui = &app->ui;
    slider_t *slider = &app->sliders.items[index];
    if (ui->was_pressed && ui_hovers(ui, row)) {
        app_set_focus(app, FOCUS_SLIDER);
        app->sliders.chosen = index;
    }
    if (!ui_holds(ui, box_inset(track, -6, 0))) {
        return false;
    }
    double old = slider->value;
    slider_move_to(slider, (ui->x - track.x) / track.width);
    slider->is_changing |= slider->value != old;
    bool is_due = slider->is_live && app->is_playing &&
                  run_now_ns(app->session.run) >= slider->held_until_ns + DRAG_INTERVAL_NS;
    return slider->is_changing && (ui->was_released || is_due);
}

void settings_paint(app_t *app, box_t box)
{
    ui_t *ui = &app->ui;
    sliders_t *sliders = &app->sliders;
    sliders_follow(sliders, app->session.run);
    float height = 0;
    float chosen_y = 0;
    for (size_t i = 0; i < sliders->count; i++) {
        height += starts_group(sliders, i) ? 2 * ROW_HEIGHT : ROW_HEIGHT;
        chosen_y = i == sliders->chosen ? height : chosen_y;
    }
    box_t room =
        ui_panel(ui, box, "Settings", app->focus == FOCUS_SLIDER ? "← → or type a value" : "");
    room.height = floorf(room.height / ROW_HEIGHT) * ROW_HEIGHT;
    if (app->reveals_chosen_slider) {
        app->sliders_scroll =
            (float)clamp(app->sliders_scroll, chosen_y - room.height, chosen_y - 2 * ROW_HEIGHT);
        app->reveals_chosen_slider = false;
    }
    box_t rows = ui_scroll(ui, room, height, &app->sliders_scroll, true);

    slider_t *taken = NULL;
    float character = ui->painter->character_width;
    for (size_t i = 0; i < sliders->count; i++) {
        slider_t *slider = &sliders->items[i];
        if (starts_group(sliders, i)) {
            const char *group =
                slider->is_live ? slider->group : "firmware (a change runs it again)";
            paint_text(ui->painter, rows.x, box_middle(cut_top(&rows, ROW_HEIGHT)), rows.width,
                       COLOUR_DIM, group);
        }
        box_t row = cut_top(&rows, ROW_HEIGHT);
        box_t track = row;
        cut_left(&track, fminf(26 * character, row.width * 0.56F) + PADDING);
        cut_right(&track, VALUE_CHARACTERS * character + 4);
        taken = drag_slider(app, i, row, track) ? slider : taken;
        paint_slider(app, slider, row, track, app->focus == FOCUS_SLIDER && i == sliders->chosen);
        if (ui_hovers(ui, row) && !ui->is_down) {
            app->hint = label("%s: %s, from %g to %g %s", slider->path, slider->field.help,
                              slider->field.min, slider->field.max,
                              slider->field.unit ? slider->field.unit : "");
        }
    }
    if (taken) {
        app_apply(app, taken);
    }
}
