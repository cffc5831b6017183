// The vertical axis of a lane, and the axes of a chart.
#pragma once

#include "sim/plot/axis.h"

typedef struct {
    double low, high, step;
    box_t box;
} scale_t;

// Round ends that hold the values. They are infinite if there are no values.
scale_t scale_around(double low, double high, box_t box);

float scale_y(const scale_t *scale, double value);

// The grid lines, and their labels in the gutter to the left.
void scale_paint(painter_t *painter, const scale_t *scale);

// The same three for an axis that runs across the box, with its labels below.
scale_t scale_across(double low, double high, box_t box);
float scale_x(const scale_t *scale, double value);
void scale_paint_across(painter_t *painter, const scale_t *scale);
