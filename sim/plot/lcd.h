// Draws the picture of a character display, whose rows are parted by line feeds, as an LCD.
#pragma once

#include "sim/plot/painter.h"

#define COLOUR_LCD 0xFF9CC04AU

// The size that it takes, with narrower cells if it would be wider than `most_width`.
box_t lcd_measure(const char *picture, float most_width);

// From the top left corner of the room.
void lcd_paint(painter_t *painter, const char *picture, box_t room);
