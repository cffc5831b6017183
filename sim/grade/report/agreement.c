#include "sim/grade/report/agreement.h"

#include "sim/grade/report/words.h"
#include "sim/plot/scale.h"
#include "sim/plot/svg.h"
#include "sim/report/html.h"

#define WIDTH 400
#define HEIGHT 340
#define MOST_DOTS_IN_A_PIXEL 3

// The limits of agreement lie this many standard deviations from the bias (Bland and Altman, 1986).
#define DEVIATIONS_95 1.96

// The axes end at this many times the highest truth, so that one wild reading does not hide the
// others, but a doubled rate is still seen.
#define FURTHEST_READING 2.2

typedef struct {
    const vital_words_t *words;
    tolerance_t tolerance;
    comparison_t *points;
    size_t count, case_count;
    const char *trials; // their names
    double furthest;
    double bias, lower, upper; // the last two are NaN for one reading
    double mae, rms;
    size_t right_count, far_count;
} agreement_t;

typedef struct {
    svg_t svg;
    scale_t across, up;
    uint8_t dot_counts[WIDTH][HEIGHT];
} scatter_t;

// Only counts them while there are no `points` to put them in.
static void gather(arena_t *arena, const card_t *card, vital_t vital, agreement_t *agreement)
{
    for (const trial_result_t *trial = card->trials; trial < card->trials + card->trial_count;
         trial++) {
        size_t before_trial = agreement->count;
        for (size_t i = 0; trial->shows_accuracy && i < trial->case_count; i++) {
            size_t before_case = agreement->count;
            for (size_t j = 0; j < trial->cases[i].comparison_counts[vital]; j++) {
                comparison_t point = trial->cases[i].comparisons[vital][j];
                bool is_number = isfinite(point.value) && isfinite(point.truth);
                if (is_number && agreement->points) {
                    agreement->points[agreement->count] = point;
                }
                agreement->count += is_number;
            }
            agreement->case_count += agreement->count > before_case;
        }
        if (agreement->count > before_trial) {
            agreement->trials = before_trial
                                    ? arena_printf(arena, "%s, %s", agreement->trials, trial->name)
                                    : trial->name;
        }
    }
}

static double allowed_error(const agreement_t *agreement, double truth)
{
    return fmax(agreement->tolerance.error, agreement->tolerance.error_pct * fabs(truth) / 100);
}

static bool has_limits(const agreement_t *agreement)
{
    return allowed_error(agreement, 1) > 0;
}

static double error_of(const comparison_t *point)
{
    return (double)point->value - point->truth;
}

static bool is_right(const agreement_t *agreement, const comparison_t *point)
{
    return !has_limits(agreement) ||
           fabs(error_of(point)) <= allowed_error(agreement, point->truth);
}

static double shown_value(const agreement_t *agreement, const comparison_t *point)
{
    return clamp(point->value, 0, agreement->furthest);
}

static void summarise(agreement_t *agreement)
{
    const comparison_t *end = agreement->points + agreement->count;
    double count = (double)agreement->count, squares = 0, scatter = 0;
    for (const comparison_t *point = agreement->points; point < end; point++) {
        agreement->bias += error_of(point) / count;
        agreement->mae += fabs(error_of(point)) / count;
        squares += error_of(point) * error_of(point);
        agreement->right_count += is_right(agreement, point);
        agreement->furthest = fmax(agreement->furthest, FURTHEST_READING * point->truth);
    }
    for (const comparison_t *point = agreement->points; point < end; point++) {
        scatter += pow(error_of(point) - agreement->bias, 2);
        agreement->far_count += shown_value(agreement, point) != point->value;
    }
    double reach = agreement->count > 1 ? DEVIATIONS_95 * sqrt(scatter / (count - 1)) : NAN;
    agreement->rms = sqrt(squares / count);
    agreement->lower = agreement->bias - reach;
    agreement->upper = agreement->bias + reach;
}

static void widen(span_t *span, double value)
{
    *span = (span_t){fminf(span->low, (float)value), fmaxf(span->high, (float)value)};
}

static span_t padded(span_t span, float share)
{
    float pad = fmaxf((span.high - span.low) * share, 0.5F);
    return (span_t){span.low == 0 ? 0 : span.low - pad, span.high + pad};
}

static scatter_t *begin_scatter(FILE *stream, arena_t *arena, span_t across,
                                const char *across_name, span_t up, const char *up_name)
{
    scatter_t *scatter = ARENA_NEW(arena, scatter_t);
    fputs("<figure>", stream);
    scatter->svg = svg_begin(stream, WIDTH, HEIGHT);
    scatter->svg.is_on_white = true;
    painter_t *painter = &scatter->svg.painter;
    const box_t box = {42, 28, WIDTH - 92, HEIGHT - 74};
    scatter->across = scale_across(across.low, across.high, box);
    scatter->up = scale_around(up.low, up.high, box);
    painter->fill(painter, box, COLOUR_PANEL);
    scale_paint(painter, &scatter->up);
    scale_paint_across(painter, &scatter->across);
    painter->text(painter, 0, 9, COLOUR_TEXT, label("↑ %s", up_name).text);
    paint_text_right(painter, box_right(box), HEIGHT - 13, COLOUR_TEXT,
                     label("%s →", across_name).text);
    return scatter;
}

static void paint_dot(scatter_t *scatter, double across, double up, bool is_good)
{
    float x = scale_x(&scatter->across, across), y = scale_y(&scatter->up, up);
    uint8_t *count = &scatter->dot_counts[(int)x][(int)y];
    if (*count < MOST_DOTS_IN_A_PIXEL) {
        ++*count;
        svg_dot(&scatter->svg, x, y, 2.2F, faded(is_good ? COLOUR_SKY : COLOUR_FAILURE, 0x70));
    }
}

static void paint_limits(scatter_t *scatter, const agreement_t *agreement)
{
    const scale_t *across = &scatter->across;
    span_t columns[WIDTH];
    size_t count = (size_t)across->box.width;
    for (size_t i = 0; i < count; i++) {
        double truth =
            across->low + (across->high - across->low) * ((double)i + 0.5) / (double)count;
        double allowed = allowed_error(agreement, truth);
        columns[i] = (span_t){scale_y(&scatter->up, truth + allowed),
                              scale_y(&scatter->up, truth - allowed)};
    }
    scatter->svg.painter.band(&scatter->svg.painter, across->box.x, columns, count,
                              faded(COLOUR_GREEN, 0x26));
}

static label_t limits_label(const agreement_t *agreement)
{
    tolerance_t tolerance = agreement->tolerance;
    label_t absolute = label("±%g", tolerance.error);
    if (tolerance.error_pct == 0) {
        return absolute;
    }
    return tolerance.error == 0 ? label("±%g %% of the truth", tolerance.error_pct)
                                : label("%s or ±%g %% of the truth, whichever is more",
                                        absolute.text, tolerance.error_pct);
}

static void write_identity(FILE *stream, arena_t *arena, const agreement_t *agreement)
{
    const comparison_t *end = agreement->points + agreement->count;
    span_t truths = {INFINITY, -INFINITY};
    for (const comparison_t *point = agreement->points; point < end; point++) {
        widen(&truths, point->truth - allowed_error(agreement, point->truth));
        widen(&truths, point->truth + allowed_error(agreement, point->truth));
    }
    span_t readings = truths;
    for (const comparison_t *point = agreement->points; point < end; point++) {
        widen(&readings, shown_value(agreement, point));
    }
    const char *unit = agreement->words->unit;
    scatter_t *scatter =
        begin_scatter(stream, arena, padded(truths, 0.02F), label("truth, %s", unit).text,
                      padded(readings, 0.02F), label("reading, %s", unit).text);
    if (has_limits(agreement)) {
        paint_limits(scatter, agreement);
    }
    double low = fmax(scatter->across.low, scatter->up.low);
    double high = fmin(scatter->across.high, scatter->up.high);
    svg_line(&scatter->svg, scale_x(&scatter->across, low), scale_y(&scatter->up, low),
             scale_x(&scatter->across, high), scale_y(&scatter->up, high), faded(COLOUR_DIM, 0xB0));
    for (const comparison_t *point = agreement->points; point < end; point++) {
        paint_dot(scatter, point->truth, point->value, is_right(agreement, point));
    }
    svg_end(&scatter->svg);
    fputs("<figcaption><b>Reading against truth.</b> The line is that of identity.", stream);
    if (has_limits(agreement)) {
        fprintf(stream, " The band is the limit: %s. Readings outside it are red.",
                limits_label(agreement).text);
    }
    fputs("</figcaption></figure>\n", stream);
}

static label_t signed_label(double value)
{
    return label(fabs(value) < 1e5 ? "%+.1f" : "%+.2g", fabs(value) < 0.05 ? 0 : value);
}

// Its value stands to the right, clear of that of the bias. `side` is 1 above that, and -1 below.
static void paint_level(scatter_t *scatter, double bias, double value, int side)
{
    if (!(value >= scatter->up.low && value <= scatter->up.high)) {
        return;
    }
    painter_t *painter = &scatter->svg.painter;
    box_t box = scatter->up.box;
    float y = scale_y(&scatter->up, value), bias_y = scale_y(&scatter->up, bias);
    for (int x = 0; x < (int)box.width; x += side ? 9 : WIDTH) {
        float length = fminf(side ? 5 : WIDTH, box.width - (float)x);
        painter->fill(painter, (box_t){box.x + (float)x, y - 0.6F, length, 1.2F}, COLOUR_TEXT);
    }
    painter->text(painter, box_right(box) + 4,
                  bias_y - (float)side * fmaxf(fabsf(y - bias_y), TEXT_SIZE), COLOUR_TEXT,
                  signed_label(value).text);
}

static void write_bland_altman(FILE *stream, arena_t *arena, const agreement_t *agreement)
{
    const comparison_t *end = agreement->points + agreement->count;
    span_t means = {INFINITY, -INFINITY}, errors = {-1, 1};
    for (const comparison_t *point = agreement->points; point < end; point++) {
        widen(&means, (shown_value(agreement, point) + point->truth) / 2);
        widen(&errors, shown_value(agreement, point) - point->truth);
    }
    if (agreement->count > 1) {
        widen(&errors, clamp(agreement->lower, -agreement->furthest, agreement->furthest));
        widen(&errors, clamp(agreement->upper, -agreement->furthest, agreement->furthest));
    }
    const vital_words_t *words = agreement->words;
    scatter_t *scatter = begin_scatter(
        stream, arena, padded(means, 0.03F), label("mean of the two, %s", words->unit).text,
        padded(errors, 0.1F), label("reading − truth, %s", words->error_unit).text);
    for (const comparison_t *point = agreement->points; point < end; point++) {
        paint_dot(scatter, ((double)point->value + point->truth) / 2, error_of(point),
                  is_right(agreement, point));
    }
    paint_level(scatter, agreement->bias, agreement->upper, 1);
    paint_level(scatter, agreement->bias, agreement->lower, -1);
    paint_level(scatter, agreement->bias, agreement->bias, 0);
    svg_end(&scatter->svg);
    fputs("<figcaption><b>Bland–Altman.</b> The solid line is the bias, and the dashed ones are "
          "the 95&nbsp;% limits of agreement: 1.96 standard deviations to each "
          "side.</figcaption></figure>\n",
          stream);
}

static void write_figure(FILE *stream, const char *name, const char *unit, label_t value)
{
    fprintf(stream, "<div><dt>%s<dd>%s <small>%s</small></div>\n", name, value.text, unit);
}

static void write_figures(FILE *stream, const agreement_t *agreement)
{
    const char *unit = agreement->words->error_unit;
    fputs("<dl class=\"figures\">\n", stream);
    write_figure(stream, "Bias", unit, signed_label(agreement->bias));
    if (agreement->count > 1) {
        write_figure(stream, "Limits of agreement", "",
                     label("%s to %s", signed_label(agreement->lower).text,
                           signed_label(agreement->upper).text));
    }
    write_figure(stream, "Mean absolute error", unit,
                 label("%s", signed_label(agreement->mae).text + 1));
    write_figure(stream, "RMS error", unit, label("%s", signed_label(agreement->rms).text + 1));
    if (has_limits(agreement)) {
        // Rounded down, so that 100 means all.
        write_figure(stream, "Within the limit", "%",
                     label("%.0f", floor(100.0 * (double)agreement->right_count /
                                         (double)agreement->count)));
    }
    fputs("</dl>\n", stream);
}

static void write_section(FILE *stream, arena_t *arena, const agreement_t *agreement)
{
    fprintf(stream, "<section><h2>Accuracy of the %s</h2>\n", agreement->words->name);
    write_figures(stream, agreement);
    fputs("<div class=\"pair\">\n", stream);
    write_identity(stream, arena, agreement);
    write_bland_altman(stream, arena, agreement);
    fprintf(stream, "</div>\n<p class=\"note\">%zu reading%s from %zu run%s", agreement->count,
            agreement->count == 1 ? "" : "s", agreement->case_count,
            agreement->case_count == 1 ? "" : "s");
    html_element(stream, " (", agreement->trials, "). ");
    if (agreement->far_count > 0) {
        fprintf(stream, "Of these, %zu lay beyond the axes, and stand at the edge. ",
                agreement->far_count);
    }
    fputs("Repeated readings of one run are not independent, so these figures describe these runs, "
          "and are less certain than their number suggests.</p>\n</section>\n",
          stream);
}

void agreement_write(FILE *stream, const card_t *card, vital_t vital)
{
    arena_t arena = {0};
    agreement_t counted = {0};
    gather(&arena, card, vital, &counted);
    if (counted.count > 0) {
        agreement_t agreement = {&card_vitals[vital], card->tolerances[vital],
                                 .points = ARENA_ARRAY(&arena, comparison_t, counted.count)};
        gather(&arena, card, vital, &agreement);
        summarise(&agreement);
        write_section(stream, &arena, &agreement);
    }
    arena_release(&arena);
}
