// The dialog that lists the keys.
#include "viewer/panels.h"

#define ROW_HEIGHT 18.0F
#define KEY_CHARACTERS 24

// A row without keys is a heading.
static const struct help {
    const char *keys, *effect;
} rows[] = {
    {NULL, "Time"},
    {"Space", "play or pause"},
    {".  >", "step 1 ms, or 0.1 s"},
    {"[  ]", "slower, faster"},
    {"R", "start again, with the changes so far"},
    {NULL, "View"},
    {"wheel  +  -", "zoom"},
    {"drag  ←  →", "pan"},
    {"Home  End", "show the whole run; follow the present"},
    {"click  right click", "set cursor A, or B"},
    {"Esc", "clear the cursors and the chosen check"},
    {"Ctrl+C", "copy the readings, and print them"},
    {NULL, "Lanes"},
    {"S", "pick signals"},
    {"↑  ↓", "choose a lane, whose spectrum is shown"},
    {"Delete", "remove that lane"},
    {"Shift+wheel", "scroll the lanes"},
    {"G", "show or hide the run before, in grey"},
    {NULL, "Checks and changes"},
    {"N  click a check", "go to the next failure, or to that check"},
    {"P", "pause at the first failure, or not"},
    {"O  click a node", "choose the node whose settings and serial port are shown"},
    {"Tab  Shift+Tab", "choose a setting; then ← →, or a number and Enter"},
    {"Enter", "type a line for the serial port"},
    {"Ctrl+S", "save the changes as a new scenario"},
    {"H  Q", "this help; quit"},
};

void help_paint(app_t *app)
{
    ui_t *ui = &app->ui;
    painter_t *painter = ui->painter;
    const size_t count = COUNT_OF(rows);
    float height = HEADING_HEIGHT + ((float)count + 2.5F) * ROW_HEIGHT;
    box_t room = box_inset(ui_dialog(ui, 600, height, "Keys and mouse", "Esc: close"), PADDING, 0);
    for (const struct help *help = rows; help < rows + count; help++) {
        box_t row = cut_top(&room, ROW_HEIGHT);
        if (help->keys) {
            box_t keys = cut_left(&row, KEY_CHARACTERS * painter->character_width);
            painter->text(painter, keys.x + 2 * PADDING, box_middle(row), COLOUR_TEXT, help->keys);
        }
        paint_text(painter, row.x, box_middle(row), row.width, help->keys ? COLOUR_DIM : COLOUR_SKY,
                   help->effect);
    }
    cut_top(&room, ROW_HEIGHT / 2);
    ui_paragraph(ui, &room, COLOUR_TEXT,
                 "Blue is the truth, green the circuit, orange the firmware.");
    if (ui->was_pressed) {
        app_set_focus(app, FOCUS_NONE);
    }
}
