// The checks as far as the run has come.
#include "viewer/panels.h"

#define INDENT 18.0F
#define ROW_GAP 6.0F

// Takes the row off the top of the box. Unless `is_drawn`, it only measures it.
static void lay_out_check(app_t *app, size_t index, box_t *box, bool is_drawn)
{
    ui_t *ui = &app->ui;
    const verdict_t *verdict = &app->session.run->outcome->verdicts[index];
    bool has_failed = verdict->is_settled && !verdict->passed;
    colour_t shown = is_drawn ? UINT32_MAX : 0;
    if (is_drawn && verdict->is_settled) {
        ui->painter->text(ui->painter, box->x + 2, box->y + LINE_HEIGHT / 2,
                          has_failed ? COLOUR_FAILURE : COLOUR_GREEN, has_failed ? "✗" : "✓");
    } else if (is_drawn) {
        ui->painter->text(ui->painter, box->x + 2, box->y + LINE_HEIGHT / 2, COLOUR_DIM, "○");
    }
    box_t text = {box->x + INDENT, box->y, box->width - INDENT, 0};
    ui_paragraph(ui, &text, shown & (has_failed ? COLOUR_FAILURE : COLOUR_TEXT), verdict->name);
    if (has_failed || index == app->chosen_check) {
        ui_paragraph(ui, &text, shown & COLOUR_DIM, label("wanted: %s", verdict->expected).text);
    }
    const char *lead = verdict->is_settled ? "" : "so far: ";
    bool is_waiting =
        s_from_ns(run_now_ns(app->session.run)) <= verdict->from_s && !verdict->is_settled;
    ui_paragraph(ui, &text, shown & (has_failed ? COLOUR_TEXT : COLOUR_DIM),
                 is_waiting ? label("begins at %g s", verdict->from_s).text
                            : label("%s%s", lead, verdict->measured).text);
    cut_top(box, text.y - box->y + ROW_GAP);
}

static label_t summary(const app_t *app)
{
    const outcome_t *outcome = app->session.run->outcome;
    size_t failed = session_failure_count(&app->session);
    size_t open = 0;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        open += !outcome->verdicts[i].is_settled;
    }
    if (outcome->verdict_count == 0) {
        return label("none in this scenario");
    }
    return label("%zu held, %zu failed, %zu open", outcome->verdict_count - failed - open, failed,
                 open);
}

void checks_paint(app_t *app, box_t *column)
{
    ui_t *ui = &app->ui;
    size_t count = app->session.run->outcome->verdict_count;
    box_t measured = {0, 0, column->width - 2 * PADDING, 0};
    for (size_t i = 0; i < count; i++) {
        lay_out_check(app, i, &measured, false);
    }
    // Its height must not depend on the verdicts, or the sliders would move under the hand.
    float wanted = HEADING_HEIGHT + (float)count * (3.6F * LINE_HEIGHT + ROW_GAP) +
                   (count > 0 ? 2 * LINE_HEIGHT : 0);
    box_t room = ui_panel(ui, cut_top(column, roundf(fminf(wanted, column->height * 0.5F))),
                          "Checks", summary(app).text);
    box_t rows = ui_scroll(ui, room, measured.y + 2, &app->checks_scroll, true);
    cut_top(&rows, 2);
    for (size_t i = 0; i < count; i++) {
        box_t after = rows;
        lay_out_check(app, i, &after, false);
        box_t row = {rows.x, rows.y - 2, rows.width, after.y - rows.y - 2};
        if (i == app->chosen_check || ui_hovers(ui, row)) {
            ui->painter->fill(ui->painter, row,
                              i == app->chosen_check ? COLOUR_RAISED : COLOUR_GRID);
        }
        lay_out_check(app, i, &rows, true);
        if (ui_clicked(ui, row)) {
            app_choose_check(app, i);
        }
    }
    cut_top(column, PANEL_GAP);
}
