// The dialog that shows and hides signals.
#include <string.h>

#include "viewer/panels.h"

#define ROW_HEIGHT 20.0F
#define NAME_CHARACTERS 34

typedef struct {
    const signal_t *items[MAX_SIGNALS];
    size_t count;
} matches_t;

static void find_matches(app_t *app, matches_t *matches)
{
    timeline_t *timeline = app->session.run->scenario->timeline;
    matches->count = 0;
    // The body and the circuit first; the chip's many pins and meters after them.
    for (int pass = 0; pass < 2; pass++) {
        for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
            const signal_t *signal = timeline_signal(timeline, id);
            if (signal->name && strcasestr(signal->name, app->typed) &&
                ((signal->hidden & FROM_CSV) != 0) == pass) {
                matches->items[matches->count++] = signal;
            }
        }
    }
    app->picked =
        app->picked < matches->count ? app->picked : matches->count - (matches->count > 0);
}

void picker_toggle(app_t *app, bool overlays)
{
    matches_t matches;
    find_matches(app, &matches);
    if (matches.count == 0) {
        return;
    }
    layout_t *layout = &app->layout;
    const char *name = matches.items[app->picked]->name;
    size_t lane =
        overlays && app->chosen_lane < layout->lane_count ? app->chosen_lane : layout->lane_count;
    app->is_layout_edited = true;
    layout->is_automatic = false;
    if (!overlays && layout_find(layout, name) < layout->lane_count) {
        layout_remove(layout, name);
    } else if (layout_add(layout, lane, name)) {
        app->chosen_lane = lane;
        app->reveals_chosen_lane = true;
    } else {
        app_notify(app, true, "There is room for %d lanes of %d signals each.", MAX_LANES,
                   MAX_LANE_SIGNALS);
    }
}

void picker_paint(app_t *app)
{
    ui_t *ui = &app->ui;
    painter_t *painter = ui->painter;
    box_t room =
        ui_dialog(ui, 840, 580, "Signals",
                  "Enter or click: show or hide   with Shift: add to the chosen lane   Esc: close");
    if (ui->was_pressed && !ui_hovers(ui, ui->clip)) {
        app_set_focus(app, FOCUS_NONE);
    }
    ui_field(ui, cut_top(&room, 24), app->typed, "type to search", true);
    room = box_inset(room, 0, 6);
    room.height = floorf(room.height / ROW_HEIGHT) * ROW_HEIGHT;

    matches_t matches;
    find_matches(app, &matches);
    float picked_y = (float)app->picked * ROW_HEIGHT;
    if (app->reveals_picked) {
        app->picker_scroll =
            (float)clamp(app->picker_scroll, picked_y + ROW_HEIGHT - room.height, picked_y);
        app->reveals_picked = false;
    }
    box_t rows = ui_scroll(ui, room, (float)matches.count * ROW_HEIGHT, &app->picker_scroll, true);
    for (size_t i = 0; i < matches.count; i++) {
        const signal_t *signal = matches.items[i];
        box_t row = cut_top(&rows, ROW_HEIGHT);
        if (ui_clicked(ui, row)) {
            app->picked = i;
            picker_toggle(app, ui->has_shift);
        }
        if (i == app->picked || ui_hovers(ui, row)) {
            painter->fill(painter, row, i == app->picked ? COLOUR_RAISED : COLOUR_GRID);
        }
        bool is_shown = layout_find(&app->layout, signal->name) < app->layout.lane_count;
        painter->text(painter, cut_left(&row, 22).x + 6, box_middle(row),
                      is_shown ? COLOUR_SKY : COLOUR_DIM, is_shown ? "■" : "□");
        box_t name = cut_left(&row, NAME_CHARACTERS * painter->character_width);
        box_t unit = cut_left(&row, 7 * painter->character_width);
        paint_text(painter, name.x, box_middle(row), name.width - PADDING, COLOUR_TEXT,
                   signal->name);
        paint_text(painter, unit.x, box_middle(row), unit.width - PADDING, COLOUR_DIM,
                   signal->unit);
        paint_text(painter, row.x, box_middle(row), row.width, COLOUR_DIM, signal->help);
    }
}
