#include "sim/recording/recording.h"

#define SHORTEST_PERIOD_S 0.999e-6

// The caller releases the scratch memory.
static const format_t *find_format(recording_t *recording)
{
    recording->scratch = arena_create();
    const format_t *format = recording_detect(recording);
    bool has_text_keys =
        pick_is_given(recording->time) || recording->time_unit || recording->decimal;
    if (format && format != &table_format && has_text_keys) {
        problem_set(recording->problem,
                    "%s: is not a table, so \"time\", \"time_unit\" and \"decimal\" do not apply",
                    recording->path);
        return NULL;
    }
    return format;
}

static bool check_samples(const recording_t *recording, const series_t *series)
{
    samples_t samples = series_samples(series);
    if (samples.count == 0) {
        return RECORDING_FAIL(recording, "the channel has no values");
    }
    if (!(samples.period_s >= SHORTEST_PERIOD_S && samples.period_s <= MAX_TIME_S)) {
        return RECORDING_FAIL(recording,
                              "its samples are %g s apart. Allowed: from 1 us to 30 days; "
                              "\"rate_hz\" overrides the file",
                              samples.period_s);
    }
    for (size_t i = 0; i < samples.count; i++) {
        if (fabs(samples.values[i]) > MAX_SAMPLE_VALUE) {
            return RECORDING_FAIL(recording, "has a value beyond %g", MAX_SAMPLE_VALUE);
        }
        double next_s = i + 1 < samples.count ? samples_time_s(&samples, i + 1) : samples.length_s;
        if (!(next_s - samples_time_s(&samples, i) > 1e-12)) {
            return RECORDING_FAIL(recording, "its times near %g s are too close to tell apart",
                                  next_s);
        }
    }
    return true;
}

bool recording_read_signal(const recording_t *recording, series_t *series)
{
    recording_t file = *recording;
    *series = (series_t){
        .unit = "", .values = numbers_create(file.arena), .times_s = numbers_create(file.arena)};
    const format_t *format = find_format(&file);
    bool is_read = format && format->read_signal(&file, series);
    arena_release(file.scratch);
    if (!is_read) {
        return false;
    }
    if (file.rate_hz > 0) {
        series->period_s = 1 / file.rate_hz;
    }
    samples_t samples = series_samples(series);
    if (samples.count > 0) {
        series->length_s = samples_time_s(&samples, samples.count - 1) + series->period_s;
    }
    series_drop_missing(series);
    return check_samples(&file, series);
}

// An event that was marked twice, as on two leads, is one event.
static void drop_repeats(numbers_t *times_s)
{
    size_t kept = 0;
    for (size_t i = 0; i < times_s->count; i++) {
        if (kept == 0 || times_s->items[i] > times_s->items[kept - 1] + 1e-9) {
            times_s->items[kept++] = times_s->items[i];
        }
    }
    times_s->count = kept;
}

const numbers_t *recording_read_events(const recording_t *recording)
{
    recording_t file = *recording;
    numbers_t *times_s = numbers_create(file.arena);
    const format_t *format = find_format(&file);
    bool is_read = format && format->read_events(&file, times_s);
    arena_release(file.scratch);
    if (!is_read) {
        return NULL;
    }
    numbers_sort(times_s);
    drop_repeats(times_s);
    return times_s->count > 0 || RECORDING_FAIL(&file, "has no events") ? times_s : NULL;
}

bool recording_list(const recording_t *recording, channels_t *channels)
{
    recording_t file = *recording;
    const format_t *format = find_format(&file);
    bool is_read = format && format->list(&file, channels);
    arena_release(file.scratch);
    return is_read;
}
