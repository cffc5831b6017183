// A painter that writes SVG.
#pragma once

#include <stdio.h>

#include "sim/plot/painter.h"

typedef struct {
    painter_t painter;
    FILE *stream;
    bool is_on_white; // then the colours of painter.h become darker or lighter ones
} svg_t;

svg_t svg_begin(FILE *stream, float width, float height);
void svg_end(svg_t *svg);

// What charts need beyond a painter.
void svg_line(svg_t *svg, float x, float y, float to_x, float to_y, colour_t colour);
void svg_dot(svg_t *svg, float x, float y, float radius, colour_t colour);
