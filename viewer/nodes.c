// The row of a scenario's nodes. The sliders and the console are those of the chosen one.
#include "viewer/panels.h"

#define ROW_HEIGHT 30.0F

void nodes_paint(app_t *app, box_t *bounds)
{
    ui_t *ui = &app->ui;
    const scope_t *first = app->session.run->scenario->scopes->next;
    box_t bar = {0};
    for (const scope_t *scope = first; scope; scope = scope->next) {
        if (bar.width < text_width(ui->painter, scope->name) + 3 * PADDING) {
            box_t row = cut_top(bounds, ROW_HEIGHT);
            ui_clip(ui, row);
            ui->painter->fill(ui->painter, row, COLOUR_PANEL);
            bar = box_inset(row, PADDING - 2, 3);
            box_t title = cut_left(&bar, text_width(ui->painter, "Node") + 2 * PADDING);
            paint_text(ui->painter, title.x + 2, box_middle(title), title.width, COLOUR_DIM,
                       scope == first ? "Node" : "");
        }
        if (ui_button(ui, &bar, scope->name, scope == session_node(&app->session))) {
            app_choose_node(app, scope);
        }
    }
}
