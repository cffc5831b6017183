// The traces in a lane, over their ghosts.
#pragma once

#include "sim/plot/plot.h"

// The lane's analog signals, on one scale.
void curves_paint_chart(const plot_t *plot, const lane_t *lane, const colour_t *colours, box_t box);

// One switch or series of events.
void curves_paint_row(const plot_t *plot, const char *name, colour_t colour, box_t box);
