// One page with the checks and plots of a run. It has no scripts, and needs no other file.
#pragma once

#include "sim/plot/plot.h"
#include "sim/report/outcome.h"

// Keeps the signals that the page will need. To be called before the run starts.
history_t *html_start(arena_t *arena, scenario_t *scenario, problem_t *problem);

void html_write(FILE *stream, const scenario_t *scenario, const history_t *history,
                const outcome_t *outcome);

// For other pages in the same style. Of an element, only `text` is escaped.
void html_begin(FILE *stream, const char *title);
void html_element(FILE *stream, const char *opening, const char *text, const char *closing);
void html_end(FILE *stream);

// The lanes over this time, as SVG. The plot needs only its history and its marks.
void html_plot(FILE *stream, const layout_t *layout, plot_t plot, interval_t interval, float width,
               bool is_on_white);

// The few seconds of a run about a moment.
interval_t html_close_up(const outcome_t *outcome, double at_s);

// What each display showed.
void html_pictures(FILE *stream, const scenario_t *scenario, const history_t *history,
                   double time_s);
