#include "sim/plot/lcd.h"

#include <math.h>

#include "sim/base/text.h"

#define COLOUR_CELL 0xFF8DB23FU
#define COLOUR_INK 0xFF0C1606U
#define BORDER 6.0F
#define CELL_GAP 1.0F
#define ROW_GAP 2.0F
#define ROW_PITCH (LINE_HEIGHT + ROW_GAP)
#define COLUMN_PITCH 11.0F

typedef struct {
    float columns, rows;
    float pitch; // from one column to the next
} grid_t;

static grid_t grid_of(const char *picture, float most_width)
{
    grid_t grid = {.rows = 1};
    while (*picture) {
        bool ends_row = utf8_next(&picture) == '\n';
        grid.rows += ends_row ? 1 : 0;
        grid.columns = ends_row ? 0 : grid.columns + 1;
    }
    grid.pitch =
        floorf(fminf(COLUMN_PITCH, (most_width - 2 * BORDER + CELL_GAP) / fmaxf(grid.columns, 1)));
    return grid;
}

box_t lcd_measure(const char *picture, float most_width)
{
    grid_t grid = grid_of(picture, most_width);
    return (box_t){.width = grid.columns * grid.pitch - CELL_GAP + 2 * BORDER,
                   .height = grid.rows * ROW_PITCH - ROW_GAP + 2 * BORDER};
}

void lcd_paint(painter_t *painter, const char *picture, box_t room)
{
    box_t size = lcd_measure(picture, room.width);
    painter->fill(painter, (box_t){room.x, room.y, size.width, size.height}, COLOUR_LCD);
    float pitch = grid_of(picture, room.width).pitch;
    box_t cell = {room.x + BORDER, room.y + BORDER, pitch - CELL_GAP, LINE_HEIGHT};
    while (*picture) {
        const char *character = picture;
        if (utf8_next(&picture) == '\n') {
            cell.x = room.x + BORDER;
            cell.y += ROW_PITCH;
            continue;
        }
        painter->fill(painter, cell, COLOUR_CELL);
        painter->text(painter, cell.x + (cell.width - painter->character_width) / 2,
                      box_middle(cell), COLOUR_INK,
                      label("%.*s", (int)(picture - character), character).text);
        cell.x += pitch;
    }
}
