#include "sim/sweep/table.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"

typedef struct figure_column {
    const char *name;
    struct figure_column *next;
} figure_column_t;

typedef struct check_columns {
    const char *name;
    size_t occurrence; // among checks of that name, from 1
    figure_column_t *figures;
    struct check_columns *next;
} check_columns_t;

static void add_figure(arena_t *arena, check_columns_t *check, const char *name)
{
    figure_column_t **link = &check->figures;
    while (*link && strcmp((*link)->name, name) != 0) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = ARENA_NEW(arena, figure_column_t);
        (*link)->name = arena_printf(arena, "%s", name);
    }
}

static void add_check(arena_t *arena, columns_t *columns, const verdict_t *verdict,
                      size_t occurrence)
{
    check_columns_t **link = &columns->first;
    while (*link &&
           ((*link)->occurrence != occurrence || strcmp((*link)->name, verdict->name) != 0)) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = ARENA_NEW(arena, check_columns_t);
        (*link)->name = arena_printf(arena, "%s", verdict->name);
        (*link)->occurrence = occurrence;
    }
    for (size_t i = 0; i < verdict->figure_count; i++) {
        add_figure(arena, *link, verdict->figures[i].name);
    }
}

void columns_add(arena_t *arena, columns_t *columns, const scenario_t *scenario)
{
    arena_t scratch = {0};
    verdict_t *verdicts = ARENA_ARRAY(&scratch, verdict_t, scenario->check_count);
    for (size_t i = 0; i < scenario->check_count; i++) {
        // A check names the same figures before the run as after it.
        check_judge_so_far(&scenario->checks[i], 0, ns_from_s(scenario->duration_s), &verdicts[i]);
        size_t occurrence = 0;
        for (size_t other = 0; other <= i; other++) {
            occurrence += strcmp(verdicts[other].name, verdicts[i].name) == 0;
        }
        add_check(arena, columns, &verdicts[i], occurrence);
    }
    arena_release(&scratch);
}

typedef struct {
    arena_t *arena;
    FILE *stream;
    char *text;
    size_t size;
} row_t;

static void row_begin(row_t *row, arena_t *arena)
{
    row->arena = arena;
    row->stream = open_memstream(&row->text, &row->size);
}

static char *row_end(row_t *row)
{
    fclose(row->stream);
    arena_defer(row->arena, free, row->text);
    return row->text;
}

static void add_text(row_t *row, const char *text)
{
    char *line = arena_printf(row->arena, "%s", text);
    text_join_rows(line);
    fputc(',', row->stream);
    write_csv_text(row->stream, line);
}

static void add_number(row_t *row, double number)
{
    fputc(',', row->stream);
    if (isfinite(number)) {
        fprintf(row->stream, "%.10g", number + 0.0);
    }
}

char *table_header(arena_t *arena, const plan_t *plan, const columns_t *columns)
{
    row_t row;
    row_begin(&row, arena);
    fputs("case", row.stream);
    for (size_t i = 0; i < plan->factor_count; i++) {
        add_text(&row, plan->factors[i].path);
    }
    fputs(",status,message,warnings", row.stream);
    for (const check_columns_t *check = columns->first; check; check = check->next) {
        const char *name = check->occurrence > 1
                               ? arena_printf(arena, "%s #%zu", check->name, check->occurrence)
                               : check->name;
        add_text(&row, arena_printf(arena, "%s." PASSED_FIGURE, name));
        for (const figure_column_t *figure = check->figures; figure; figure = figure->next) {
            add_text(&row, arena_printf(arena, "%s.%s", name, figure->name));
        }
    }
    return row_end(&row);
}

// A negative number must not get the apostrophe that keeps text from being a formula.
static void add_value(row_t *row, const char *text)
{
    const json_t *value = json_parse_option(row->arena, text, "", &(problem_t){""});
    if (value && value->kind == JSON_NUMBER && !strpbrk(text, "\t\n\r")) {
        fprintf(row->stream, ",%s", text);
    } else {
        add_text(row, value && value->kind == JSON_STRING ? value->text : text);
    }
}

static const char *message_of(arena_t *arena, const outcome_t *outcome)
{
    for (size_t i = 0; outcome->status == STATUS_FAILED && i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        if (!verdict->passed) {
            return arena_printf(arena, "%s: %s", verdict->name, verdict->measured);
        }
    }
    return outcome->status == STATUS_PASSED ? "" : outcome->problem.message;
}

static const char *warnings_of(arena_t *arena, const outcome_t *outcome)
{
    const char *all = "";
    for (size_t i = 0; i < outcome->warnings.count; i++) {
        all = arena_printf(arena, "%s%s%s", all, i > 0 ? " | " : "", outcome->warnings.messages[i]);
    }
    return all;
}

// What a crashed run measured covers only a part of it, and would spoil a mean.
static const verdict_t *find_verdict(const outcome_t *outcome, const check_columns_t *check)
{
    size_t seen = 0;
    for (size_t i = 0; outcome->status != STATUS_CRASHED && i < outcome->verdict_count; i++) {
        if (strcmp(outcome->verdicts[i].name, check->name) == 0 && ++seen == check->occurrence) {
            return &outcome->verdicts[i];
        }
    }
    return NULL;
}

char *table_row(arena_t *arena, const plan_t *plan, const columns_t *columns, size_t index,
                const outcome_t *outcome)
{
    row_t row;
    row_begin(&row, arena);
    fprintf(row.stream, "%zu", index + 1);
    picks_t picks = plan_picks(plan, index);
    for (size_t i = 0; i < plan->factor_count; i++) {
        add_value(&row, factor_text(arena, &plan->factors[i], picks.of[i]));
    }
    add_text(&row, outcome->has_died ? DIED_STATUS : status_name(outcome->status));
    add_text(&row, message_of(arena, outcome));
    add_text(&row, warnings_of(arena, outcome));
    for (const check_columns_t *check = columns->first; check; check = check->next) {
        const verdict_t *verdict = find_verdict(outcome, check);
        add_number(&row, verdict ? (double)verdict->passed : NAN);
        for (const figure_column_t *figure = check->figures; figure; figure = figure->next) {
            add_number(&row, verdict ? verdict_figure_named(verdict, figure->name) : NAN);
        }
    }
    return row_end(&row);
}

char *table_next_cell(char **line)
{
    char *cell = *line;
    if (!cell) {
        return NULL;
    }
    char *from = cell;
    char *to = cell;
    for (bool is_quoted = false; *from && (is_quoted || *from != ','); from++) {
        if (*from != '"') {
            *to++ = *from;
        } else if (is_quoted && from[1] == '"') {
            *to++ = *from++;
        } else {
            is_quoted = !is_quoted;
        }
    }
    *line = *from ? from + 1 : NULL;
    *to = '\0';
    return cell + (cell[0] == '\'' && cell[1] && strchr("=+-@\t", cell[1]));
}

void table_skip_values(const plan_t *plan, char **line)
{
    for (size_t i = 0; i <= plan->factor_count; i++) {
        table_next_cell(line);
    }
}
