// Reads a signal or events out of delimited text.
#include <string.h>

#include "sim/recording/table_time.h"
#include "sim/recording/timing.h"

// Beats and breaths that seem to be further apart than this are not counted in seconds.
#define LONGEST_EVENT_STEP_S 20

static table_t *open_with_time(const recording_t *recording, time_column_t *time)
{
    table_t *table = table_open(recording);
    return table && time_column_find(table, time) ? table : NULL;
}

static bool read_time(table_t *table, time_column_t *time, numbers_t *times)
{
    long double now;
    if (!time_column_read(table, time, &now)) {
        return false;
    }
    numbers_add(times, (double)(now - time->first));
    return true;
}

// `time` is NULL if the rows are evenly spaced.
static bool read_rows(table_t *table, size_t column, time_column_t *time, series_t *series)
{
    size_t previous_line = 0;
    bool has_warned = false;
    while (table_next_row(table)) {
        long double value;
        if (!recording_check_count(table->recording, (double)series->values->count + 1) ||
            (time && !read_time(table, time, series->times_s)) ||
            !table_number(table, column, &value)) {
            return false;
        }
        numbers_add(series->values, (double)value);
        if (!time && !has_warned && previous_line && table->line > previous_line + 1) {
            has_warned = true;
            warnings_add(table->recording->warnings,
                         "%s:%zu: lines without data take no time; write NaN for a lost sample",
                         table->lines->path, previous_line + 1);
        }
        previous_line = table->line;
    }
    return !table->lines->has_failed;
}

static bool settle_times(const table_t *table, const time_column_t *time, series_t *series)
{
    numbers_t *times = series->times_s;
    if (times->count == 0 || time->latest == time->first) {
        return RECORDING_FAIL(table->recording, "the time in %s never advances; give \"rate_hz\"",
                              table_column_title(table, (size_t)time->column));
    }
    double unit_s = time_column_unit_s(table, time, times);
    if (unit_s == 0) {
        return false;
    }
    for (size_t i = 0; i < times->count; i++) {
        times->items[i] *= unit_s;
    }
    timing_restore(series);
    return true;
}

static bool read_signal(const recording_t *recording, series_t *series)
{
    time_column_t time;
    table_t *table = open_with_time(recording, &time);
    int column = table ? recording_pick(recording, &table->channels) : -1;
    if (column < 0) {
        return false;
    }
    series->unit = table->channels.items[column].unit;
    if (recording->rate_hz > 0) {
        if (time.is_guessed && !pick_is_given(recording->channel)) {
            warnings_add(recording->warnings,
                         "%s: column 1 looks like a time, so %s is played; \"channel\" settles it",
                         recording->path, table_column_title(table, (size_t)column));
        }
        return read_rows(table, (size_t)column, NULL, series);
    }
    if (time.column == NO_COLUMN || (time.column == column && time.is_guessed)) {
        return RECORDING_FAIL(recording, "has no column of times that can be recognised; give "
                                         "\"rate_hz\", or the column as \"time\"");
    }
    if (time.column == column) {
        return RECORDING_FAIL(recording, "%s is the time, not a signal; channels count from 1",
                              table_column_title(table, (size_t)column));
    }
    return read_rows(table, (size_t)column, &time, series) && settle_times(table, &time, series);
}

static bool are_whole(const numbers_t *numbers)
{
    for (size_t i = 0; i < numbers->count; i++) {
        if (numbers->items[i] != floor(numbers->items[i])) {
            return false;
        }
    }
    return true;
}

static bool find_event_unit(const table_t *table, const time_column_t *time, const numbers_t *times,
                            double *unit_s)
{
    const recording_t *recording = table->recording;
    const char *title = table_column_title(table, (size_t)time->column);
    if (time->stamp == STAMP_DATE) {
        return RECORDING_FAIL(recording, "%s has dates, but events count from the start", title);
    }
    if (recording->rate_hz > 0) {
        *unit_s = 1 / recording->rate_hz;
        return (are_whole(times) && !time->stamp) ||
               RECORDING_FAIL(recording, "%s has times, not sample numbers; drop \"rate_hz\"",
                              title);
    }
    *unit_s = time_column_stated_unit_s(table, time);
    if (*unit_s > 0) {
        return true;
    }
    if (strcasestr(table->channels.items[time->column].heading, "sample") ||
        numbers_typical_step(times) > LONGEST_EVENT_STEP_S) {
        return RECORDING_FAIL(
            recording, "%s needs \"rate_hz\" if it has sample numbers, or else \"time_unit\"",
            title);
    }
    warnings_add(recording->warnings, "%s: %s is taken as times in s; \"time_unit\" settles it",
                 recording->path, title);
    *unit_s = 1;
    return true;
}

static bool read_event_rows(table_t *table, time_column_t *time, numbers_t *times)
{
    // Columns of events may differ in length.
    table->least_cells = table->separator == ' ' ? table->least_cells : 0;
    while (table_next_row(table)) {
        long double now;
        if (spelling_is_missing(cells_at(&table->cells, (size_t)time->column))) {
            continue;
        }
        if (!recording_check_count(table->recording, (double)times->count + 1) ||
            !time_column_read(table, time, &now)) {
            return false;
        }
        numbers_add(times, (double)now);
    }
    return !table->lines->has_failed;
}

static bool read_events(const recording_t *recording, numbers_t *times)
{
    time_column_t time;
    table_t *table = open_with_time(recording, &time);
    if (!table) {
        return false;
    }
    if (time.column == NO_COLUMN || time.is_guessed || pick_is_given(recording->channel)) {
        // Any column of events rises, so that does not rule the first one out.
        table->channels.items[0].is_auxiliary &= !time.is_guessed;
        time.column = recording_pick(recording, &table->channels);
    }
    double unit_s = 0;
    if (time.column < 0 || !read_event_rows(table, &time, times) ||
        !find_event_unit(table, &time, times, &unit_s)) {
        return false;
    }
    for (size_t i = 0; i < times->count; i++) {
        times->items[i] *= unit_s;
    }
    return true;
}

// Times that cannot be settled leave the rate unknown, and become a warning.
static bool list(const recording_t *recording, channels_t *channels)
{
    time_column_t time;
    table_t *table = open_with_time(recording, &time);
    if (!table) {
        return false;
    }
    series_t series = {.times_s = numbers_create(recording->scratch)};
    bool has_times = time.column != NO_COLUMN;
    size_t count = 0;
    for (; table_next_row(table); count++) {
        if (!recording_check_count(recording, (double)count + 1)) {
            return false;
        }
        has_times = has_times && read_time(table, &time, series.times_s);
    }
    if (table->lines->has_failed) {
        return false;
    }
    if (has_times && settle_times(table, &time, &series)) {
        samples_t samples = {.times_s = series.times_s->count ? series.times_s->items : NULL,
                             .period_s = series.period_s};
        series.length_s = samples_time_s(&samples, count - 1) + series.period_s;
    } else if (time.column != NO_COLUMN) {
        warnings_add(recording->warnings, "%s", recording->problem->message);
        recording->problem->message[0] = '\0';
    }
    *channels = table->channels;
    for (size_t i = 0; i < channels->count; i++) {
        channels->items[i].count = count;
        channels->items[i].rate_hz = series.period_s > 0 ? 1 / series.period_s : 0;
        channels->items[i].length_s = series.length_s;
    }
    return true;
}

const format_t table_format = {read_signal, read_events, list};
