#include "sim/sweep/sweep_page.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/report/html.h"
#include "sim/sweep/chart.h"
#include "sim/sweep/table.h"

#define MAX_CURVE_BINS 200
#define MAX_MAP_BINS 50
#define MAX_CHARTED_PATHS 8
#define MAX_CHARTED_CHECKS 24

// A column of the table, or the share of whole cases that pass.
typedef struct measure {
    const char *check; // NULL for whole cases
    const char *figure;
    bool is_share;
    summary_t all;
    chart_t charts[MAX_CHARTED_PATHS + 1];
    struct measure *next;
} measure_t;

struct sweep_page {
    arena_t *arena;
    const plan_t *plan;
    chart_shape_t shapes[MAX_CHARTED_PATHS + 1];
    size_t shape_count;
    measure_t *measures;
    bool omits_checks, omits_paths;
};

// A seed has no order worth a curve, so it is only summarised, unless nothing else varies.
static size_t choose_factors(const plan_t *plan, size_t *chosen)
{
    size_t count = 0;
    size_t fallback = 0;
    for (size_t i = 0; i < plan->factor_count; i++) {
        if (strcmp(plan->factors[i].path, "seed") == 0) {
            fallback = i;
        } else if (plan->factors[i].level_count != 1) {
            chosen[count++] = i;
        }
    }
    if (count == 0) {
        chosen[count++] = fallback;
    }
    return count;
}

static bool suits_a_legend(const factor_t *factor)
{
    return !factor_is_drawn(factor) && factor->level_count <= MAX_CURVES;
}

// Of two paths, the one that makes the better curves goes across.
static bool belongs_across(const factor_t *one, const factor_t *other)
{
    if (suits_a_legend(one) != suits_a_legend(other)) {
        return suits_a_legend(other);
    }
    return factor_is_numeric(one) || !factor_is_numeric(other);
}

static void choose_shapes(sweep_page_t *page)
{
    const plan_t *plan = page->plan;
    size_t chosen[MAX_FACTORS];
    size_t count = choose_factors(plan, chosen);
    page->omits_paths = count > MAX_CHARTED_PATHS;
    if (count >= 2 && !belongs_across(&plan->factors[chosen[0]], &plan->factors[chosen[1]])) {
        size_t first = chosen[0];
        chosen[0] = chosen[1];
        chosen[1] = first;
    }
    for (size_t i = 0; i < count && i < MAX_CHARTED_PATHS; i++) {
        const dimension_t *dimension =
            dimension_create(page->arena, plan, chosen[i], MAX_CURVE_BINS);
        if (i == 1 && suits_a_legend(dimension->factor) &&
            !factor_is_drawn(page->shapes[0].across->factor)) {
            page->shapes[0].second = dimension;
        } else {
            page->shapes[page->shape_count++].across = dimension;
        }
    }
    if (count >= 2) {
        page->shapes[page->shape_count++] =
            (chart_shape_t){dimension_create(page->arena, plan, chosen[0], MAX_MAP_BINS),
                            dimension_create(page->arena, plan, chosen[1], MAX_MAP_BINS), true};
    }
}

static measure_t *create_measure(const sweep_page_t *page, const char *check, const char *figure)
{
    measure_t *measure = ARENA_NEW(page->arena, measure_t);
    *measure = (measure_t){check, figure, .is_share = strcmp(figure, PASSED_FIGURE) == 0};
    for (size_t i = 0; i < page->shape_count; i++) {
        measure->charts[i] = chart_create(page->arena, page->shapes[i], measure->is_share);
    }
    return measure;
}

sweep_page_t *sweep_page_start(arena_t *arena, const plan_t *plan, const char *header)
{
    sweep_page_t *page = ARENA_NEW(arena, sweep_page_t);
    *page = (sweep_page_t){arena, .plan = plan};
    choose_shapes(page);
    measure_t *last = page->measures = create_measure(page, NULL, PASSED_FIGURE);

    char *names = arena_printf(arena, "%s", header);
    for (size_t i = 0; i < plan->factor_count + FIXED_CELLS; i++) {
        table_next_cell(&names);
    }
    for (size_t check_count = 0; names;) {
        char *name = table_next_cell(&names);
        char *dot = strrchr(name, '.');
        const char *figure = dot ? dot + 1 : "";
        check_count += strcmp(figure, PASSED_FIGURE) == 0;
        page->omits_checks = check_count > MAX_CHARTED_CHECKS;
        if (!dot || page->omits_checks) {
            break;
        }
        *dot = '\0';
        last = last->next = create_measure(page, name, figure);
    }
    return page;
}

void sweep_page_add(sweep_page_t *page, size_t index, bool has_passed, char *check_cells)
{
    picks_t picks = plan_picks(page->plan, index);
    for (measure_t *measure = page->measures; measure; measure = measure->next) {
        const char *cell = measure->check ? table_next_cell(&check_cells) : has_passed ? "1" : "0";
        double value = cell && *cell ? strtod(cell, NULL) : NAN;
        if (measure->is_share) {
            has_passed = value == 1;
            value *= 100;
        }
        if (isfinite(value)) {
            summary_add(&measure->all, value);
            for (size_t i = 0; i < page->shape_count; i++) {
                chart_add(&measure->charts[i], &picks, value, has_passed);
            }
        }
    }
}

static void write_plan(FILE *stream, const sweep_page_t *page)
{
    const plan_t *plan = page->plan;
    fputs("<pre>", stream);
    for (const factor_t *factor = plan->factors; factor < plan->factors + plan->factor_count;
         factor++) {
        fprintf(stream, "%s ", factor_option(factor));
        html_element(stream, "", factor->text, "\n");
    }
    if (plan->sample_count > 0) {
        fprintf(stream, "--samples %zu --draw-seed %" PRIu64 "\n", plan->sample_count, plan->seed);
    }
    fputs("</pre>\n<p class=\"dim\">Each point and cell is the mean over the paths that its chart "
          "does not show, and a bar spans their lowest and highest value. A case without the "
          "measurement is left out.",
          stream);
    if (plan->sample_count > 0) {
        fprintf(stream,
                " Small dots are single cases, up to the first %d: blue where the check held, "
                "orange where it failed.",
                MAX_DOTS);
    }
    if (page->omits_paths) {
        fprintf(stream, " Only the first %d paths are drawn.", MAX_CHARTED_PATHS);
    }
    if (page->omits_checks) {
        fprintf(stream, " Only the first %d checks are drawn.", MAX_CHARTED_CHECKS);
    }
    fputs("</p>\n", stream);
}

static bool is_flat(const measure_t *measure)
{
    return measure->all.low == measure->all.high;
}

// Charts of something that never changes would only hide the others.
static void write_flat(FILE *stream, const measure_t *measure, size_t case_count)
{
    const summary_t *all = &measure->all;
    label_t where = all->count == case_count ? label("in every case")
                                             : label("in the %zu that measured it", all->count);
    if (measure->is_share && all->count > 0) {
        fprintf(stream, "<p class=\"%s %s.</p>\n",
                all->low > 0 ? "good\">✓ Passed" : "bad\">✗ Failed", where.text);
        return;
    }
    html_element(stream, "<p class=\"dim\">", measure->figure, ": ");
    if (all->count == 0) {
        fputs("no case measured it.</p>\n", stream);
    } else {
        fprintf(stream, "%.10g %s.</p>\n", all->low, where.text);
    }
}

static void write_charts(FILE *stream, const sweep_page_t *page, const measure_t *measure)
{
    label_t title =
        measure->is_share ? label("share that passes, %%") : label("%.100s", measure->figure);
    if (measure->all.count < page->plan->case_count) {
        title = label("%.100s (in %zu of %zu cases)", title.text, measure->all.count,
                      page->plan->case_count);
    }
    for (size_t i = 0; i < page->shape_count; i++) {
        chart_write(stream, &measure->charts[i], title.text);
    }
}

// Writes a share and the figures that follow it. Returns the next share.
static const measure_t *write_section(FILE *stream, const sweep_page_t *page,
                                      const measure_t *first)
{
    const measure_t *end = first->next;
    while (end && !end->is_share) {
        end = end->next;
    }
    html_element(stream, "<h2>", first->check ? first->check : "All checks together", "</h2>\n");
    for (const measure_t *measure = first; measure != end; measure = measure->next) {
        if (is_flat(measure)) {
            write_flat(stream, measure, page->plan->case_count);
        }
    }
    fputs("<div class=\"charts\">\n", stream);
    for (const measure_t *measure = first; measure != end; measure = measure->next) {
        if (!is_flat(measure)) {
            write_charts(stream, page, measure);
        }
    }
    fputs("</div>\n", stream);
    return end;
}

void sweep_page_write(FILE *stream, const sweep_page_t *page, const char *name,
                      const tally_t *tally)
{
    html_begin(stream, name);
    fputs("<style>.charts{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,"
          "420px),1fr));gap:16px}h2~p{margin:.3em 0}p+.charts{margin-top:1em}</style>\n",
          stream);
    html_element(stream, "<h1>", name, "</h1>\n");
    html_element(stream, "<p style=\"white-space:pre-line\">", tally_text(tally), "</p>\n");
    write_plan(stream, page);
    for (const measure_t *measure = page->measures; measure;) {
        measure = write_section(stream, page, measure);
    }
    html_end(stream);
}
