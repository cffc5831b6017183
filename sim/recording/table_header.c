// Finds the names and units of a table's columns among the lines above its first row.
#include <string.h>

#include "sim/recording/spelling.h"
#include "sim/recording/table.h"

#define NO_LINE SIZE_MAX

static const cells_t *split_uncommented(table_t *table, size_t index)
{
    const char *text = table->head[index].text;
    // In "#,time,ppg" the sign is a name.
    bool is_marked = line_is_comment(text) && (text[1] != table->separator || text[1] == ' ');
    return table_split(table, text + (is_marked ? strspn(text, "#%/ ") : 0));
}

static bool is_unit(const char *text)
{
    static const char *const units[] = {"V",   "mV",  "uV",     "\u00B5V", "g",     "%",
                                        "bpm", "NU",  "au",     "a.u.",    "Hz",    "mmHg",
                                        "adu", "raw", "counts", "ADC",     "1/min", NULL};
    return spelling_is_among(text, units) || *text == '[' || *text == '(' ||
           spelling_is_missing(text);
}

static bool is_units_row(const cells_t *cells)
{
    bool has_only_units = true;
    for (size_t i = 0; i < cells->count; i++) {
        has_only_units &= is_unit(cells->items[i]);
        if (spelling_time_unit(cells->items[i]) || strstr(cells->items[i], "mm:ss")) {
            return true;
        }
    }
    return has_only_units && cells->filled_count > 0;
}

// A title that a spreadsheet has padded with separators fills only its first cell.
static bool could_be_header(const table_t *table, const cells_t *cells, size_t width)
{
    if (table->separator == ' ') {
        return cells->count == width;
    }
    return cells->count >= table->least_cells &&
           cells->filled_count >= 1U + (table->least_cells > 1);
}

// The nearest line above `below` that could be the header. A comment is the last resort.
static size_t find_above(table_t *table, size_t below, size_t width)
{
    size_t comment = NO_LINE;
    for (size_t i = below; i-- > 0;) {
        const cells_t *cells = split_uncommented(table, i);
        if (!could_be_header(table, cells, width) || strncmp(cells->items[0], "---", 3) == 0) {
            continue;
        }
        if (!line_is_comment(table->head[i].text)) {
            return i;
        }
        comment = comment == NO_LINE && cells->count == width ? i : comment;
    }
    return comment;
}

// Splits "Time [s]" or "Time (s)".
static channel_t read_heading(arena_t *arena, const char *heading)
{
    size_t length = strlen(heading);
    char *name = arena_copy(arena, heading, length);
    channel_t channel = {.unit = "", .heading = arena_copy(arena, heading, length)};
    bool has_unit = length > 0 && strchr("])", name[length - 1]);
    char *bracket = has_unit ? strrchr(name, name[length - 1] == ']' ? '[' : '(') : NULL;
    if (bracket) {
        *bracket = name[length - 1] = '\0';
        channel.unit = trim(bracket + 1);
    }
    channel.name = trim(name);
    return channel;
}

static void read_names(table_t *table, const cells_t *names, size_t width)
{
    arena_t *arena = table->recording->arena;
    channels_t *channels = &table->channels;
    channels->count = names->filled_count > width ? names->filled_count : width;
    channels->items = ARENA_ARRAY(arena, channel_t, channels->count);
    for (size_t i = 0; i < channels->count; i++) {
        channels->items[i] = read_heading(arena, cells_at(names, i));
        channels->items[i].is_auxiliary = !table->columns[i].is_numeric;
    }
}

static void read_units(table_t *table, const cells_t *units)
{
    for (size_t i = 0; i < table->channels.count; i++) {
        channel_t unit = read_heading(table->recording->arena, cells_at(units, i));
        if (!spelling_is_missing(unit.heading)) {
            table->channels.items[i].unit = *unit.name ? unit.heading : unit.unit;
        }
    }
}

// Too few names mean that the rows split where they should not, as at decimal commas.
static bool check_headless(table_t *table, size_t width)
{
    if (table->first_row == 0 || table->separator == ' ') {
        return true;
    }
    const head_line_t *above = &table->head[table->first_row - 1];
    size_t count = table_split(table, above->text)->filled_count;
    return count < 2 || line_is_comment(above->text) ||
           LINE_FAIL(table->lines, above->number,
                     "has %zu names, but the rows below have %zu cells; if it is a title, start "
                     "it with #",
                     count, width);
}

bool table_find_header(table_t *table, size_t width)
{
    size_t names = find_above(table, table->first_row, width);
    size_t units = NO_LINE;
    if (names == NO_LINE) {
        read_names(table, table_split(table, ""), width);
        return check_headless(table, width);
    }
    size_t higher = find_above(table, names, width);
    if (higher != NO_LINE && !line_is_comment(table->head[higher].text) &&
        is_units_row(split_uncommented(table, names))) {
        units = names;
        names = higher;
    } else if (names + 1 < table->first_row && is_units_row(split_uncommented(table, names + 1))) {
        units = names + 1;
    }
    read_names(table, split_uncommented(table, names), width);
    if (units != NO_LINE) {
        read_units(table, split_uncommented(table, units));
    }
    return true;
}
