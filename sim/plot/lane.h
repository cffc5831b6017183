// Draws one lane: a legend, its levels and readings over one axis, and below them a row for each
// switch or series of events.
#pragma once

#include "sim/plot/plot.h"

#define LEGEND_HEIGHT 20.0F

// A lane with an axis can use any more height; one without cannot.
float lane_least_height(const plot_t *plot, const lane_t *lane, bool *can_grow);

// The box includes the gutter, to the left of the time axis.
void lane_paint(const plot_t *plot, const lane_t *lane, box_t box);

// A value with its unit, or "on" and "off".
label_t value_label(const signal_t *signal, double value);

// A name, with the value at the readout time.
label_t legend_entry(const plot_t *plot, const char *name);
