#include "sim/scenario/recording.h"

#include <string.h>

#include "models/sources/marks.h"
#include "sim/base/file.h"
#include "sim/recording/cells.h"
#include "sim/recording/recording.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"

// Rounding in the times of a file must not make it too short.
#define LENGTH_TOLERANCE_S 1e-6

typedef struct {
    const char *recording;
    double rate_hz, start_s;
    double gain, offset;
    double window_s;
    int time_unit, decimal;
    bool loop, normalize;
} keys_t;

// In the order of time_unit_t and decimal_t.
static const char *const time_units[] = {"auto", "s", "ms", "us", "ns", "min", NULL};
static const char *const decimals[] = {"auto", "point", "comma", NULL};

const field_t recording_fields[] = {
    {FIELD(keys_t, recording, TEXT), .required = true,
     .help = "the path of a text, WFDB, EDF or annotation file"},
    {NESTED_FIELD("channel"), .help = "a name, or a number from 1; needed if there are several"},
    {FIELD(keys_t, rate_hz, NUMBER), .unit = "Hz", .min = 1e-4, .max = 1e6, .fallback = NAN,
     .help = "the sample rate, in place of the file's times; events are then sample numbers"},
    {FIELD(keys_t, start_s, NUMBER), .unit = "s", .max = MAX_TIME_S,
     .help = "where in the recording the run starts"},
    {FIELD(keys_t, loop, FLAG), .help = "whether it starts over at its end"},
    {FIELD(keys_t, normalize, FLAG), .help = "whether to give it zero mean and a swing of 1"},
    {FIELD(keys_t, gain, NUMBER), .fallback = 1, .help = "multiplies it, after `normalize`"},
    {FIELD(keys_t, offset, NUMBER), .help = "is added, after `gain`"},
    {FIELD(keys_t, window_s, NUMBER), .unit = "s", .min = 0.001, .max = 86400, .fallback = NAN,
     .help = "as a `truth`, turns events into their rate per minute over this trailing window"},
    {NESTED_FIELD("time"), .help = "in text, the column of times: a name, or a number from 1"},
    {FIELD(keys_t, time_unit, CHOICE), .choices = time_units, .help = "in text, the unit of times"},
    {FIELD(keys_t, decimal, CHOICE), .choices = decimals, .help = "in text, the decimal mark"},
    {0},
};

typedef struct {
    loader_t *loader;
    const json_t *object;
    keys_t keys;
    recording_t file;
} reader_t;

// A column or channel, by its name or its number.
static bool read_pick(loader_t *loader, const json_t *value, pick_t *pick)
{
    if (!value) {
        return true;
    }
    if (value->kind == JSON_STRING) {
        pick->name = trim(arena_copy(loader->arena, value->text, strlen(value->text)));
        return true;
    }
    if (value->kind != JSON_NUMBER || value->number != floor(value->number)) {
        return JSON_MISMATCH(loader->problem, value, "a name in quotes, or a whole number");
    }
    if (value->number < 1 || value->number > MAX_CHANNELS) {
        return JSON_FAIL(loader->problem, value,
                         "%g is out of range: the first column or signal is 1, and a column of "
                         "times counts too",
                         value->number);
    }
    pick->number = (size_t)value->number;
    return true;
}

static void note_input(void *documents, const char *path)
{
    document_note_input(documents, path);
}

static bool read_keys(reader_t *reader)
{
    loader_t *loader = reader->loader;
    keys_t *keys = &reader->keys;
    if (!fields_read(loader, reader->object, recording_fields, keys, "")) {
        return false;
    }
    const char *naming_file = json_member(reader->object, "recording")->file;
    reader->file = (recording_t){
        .arena = loader->arena,
        .problem = loader->problem,
        .warnings = loader->warnings,
        .note_input = note_input,
        .context = loader->documents,
        .path = path_beside(loader->arena, naming_file, keys->recording),
        .rate_hz = isnan(keys->rate_hz) ? 0 : keys->rate_hz,
        .time_unit = keys->time_unit,
        .decimal = keys->decimal,
    };
    return read_pick(loader, json_member(reader->object, "channel"), &reader->file.channel) &&
           read_pick(loader, json_member(reader->object, "time"), &reader->file.time);
}

static bool check_length(const reader_t *reader, double length_s, bool is_truth)
{
    const loader_t *loader = reader->loader;
    double start_s = reader->keys.start_s;
    if (start_s >= length_s) {
        return JSON_FAIL(loader->problem, json_member(reader->object, "start_s"),
                         "%g is beyond the end of %s, which lasts %.9g s", start_s,
                         reader->file.path, length_s);
    }
    double left_s = length_s - start_s;
    if (reader->keys.loop || loader->duration_s <= left_s + LENGTH_TOLERANCE_S) {
        return true;
    }
    if (is_truth) {
        warnings_add(loader->warnings,
                     "%s: ends %.9g s into the run, and nothing is compared after that; if it "
                     "lists events, give \"window_s\"",
                     reader->file.path, left_s);
        return true;
    }
    return JSON_FAIL(loader->problem, reader->object,
                     "%s lasts %.9g s%s, but the run lasts %.9g s; shorten \"duration_s\", or set "
                     "\"loop\": true",
                     reader->file.path, left_s, start_s > 0 ? " from \"start_s\"" : "",
                     loader->duration_s);
}

static void warn_of_gaps(const reader_t *reader, const series_t *series, bool is_truth)
{
    gaps_t gaps = series_gaps(series);
    if (gaps.count > 0) {
        warnings_add(reader->loader->warnings, "%s: has %zu gap%s, of up to %.4g s at %.6g s; %s",
                     reader->file.path, gaps.count, gaps.count > 1 ? "s" : "", gaps.longest_s,
                     gaps.longest_from_s,
                     is_truth ? "nothing is compared in a gap" : "gaps are bridged");
    } else if (series->missing_count > 0) {
        warnings_add(reader->loader->warnings, "%s: missing values are interpolated, %zu in all",
                     reader->file.path, series->missing_count);
    }
}

static bool read_playback(const reader_t *reader, bool is_truth, block_t *block, const char **unit)
{
    const keys_t *keys = &reader->keys;
    series_t series;
    if (!recording_read_signal(&reader->file, &series)) {
        return json_blame(reader->loader->problem, reader->object);
    }
    if (!check_length(reader, series.length_s, is_truth)) {
        return false;
    }
    if (keys->normalize && !series_normalize(&series)) {
        return JSON_FAIL(reader->loader->problem, json_member(reader->object, "normalize"),
                         "the channel of %s is flat, so it has no swing to scale",
                         reader->file.path);
    }
    series_scale(&series, keys->gain, keys->offset);
    if (keys->loop && !is_truth) {
        series_close_loop(&series);
    }
    warn_of_gaps(reader, &series, is_truth);

    playback_t *playback = ARENA_NEW(reader->loader->arena, playback_t);
    *playback = (playback_t){series_samples(&series), keys->start_s, keys->loop};
    block->type = is_truth ? &reference_block : &playback_block;
    block->settings = playback;
    *unit = keys->gain == 1 ? series.unit : "";
    return true;
}

static bool refuse_waveform_keys(const reader_t *reader)
{
    static const char *const names[] = {"loop", "normalize", "gain", "offset"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const json_t *member = json_member(reader->object, names[i]);
        if (member && (member->kind != JSON_BOOL || member->number != 0)) {
            return JSON_FAIL(reader->loader->problem, member,
                             "applies to waveforms, not to events");
        }
    }
    return true;
}

// A list of events has no stated length, so only a long silence shows that it has run out.
static void warn_of_early_end(const reader_t *reader, const numbers_t *times_s)
{
    double last_s = times_s->items[times_s->count - 1] - reader->keys.start_s;
    bool is_rhythm = times_s->count > 2;
    if (last_s < 0 ||
        (is_rhythm && reader->loader->duration_s > last_s + 3 * numbers_typical_step(times_s))) {
        warnings_add(reader->loader->warnings, "%s: its last event is at %.6g s of a run of %.9g s",
                     reader->file.path, last_s, reader->loader->duration_s);
    }
}

static bool read_marks(const reader_t *reader, const block_type_t *type, block_t *block)
{
    if (!refuse_waveform_keys(reader)) {
        return false;
    }
    const numbers_t *times_s = recording_read_events(&reader->file);
    if (!times_s) {
        return json_blame(reader->loader->problem, reader->object);
    }
    warn_of_early_end(reader, times_s);
    marks_t *marks = ARENA_NEW(reader->loader->arena, marks_t);
    *marks = (marks_t){times_s->items, times_s->count, reader->keys.start_s, reader->keys.window_s};
    block->type = type;
    block->settings = marks;
    return true;
}

bool recording_read_block(loader_t *loader, const field_t *field, const json_t *object,
                          block_t *block, const char **unit)
{
    reader_t reader = {.loader = loader, .object = object};
    if (!read_keys(&reader)) {
        return false;
    }
    *block = (block_t){.place = json_place(loader->arena, object)};
    bool is_truth = field->kind == FIELD_VALUES;
    if (!isnan(reader.keys.window_s)) {
        *unit = "1/min";
        return is_truth ? read_marks(&reader, &mark_rate_block, block)
                        : JSON_FAIL(loader->problem, json_member(object, "window_s"),
                                    "applies only to the \"truth\" of a \"tracks\" check");
    }
    return field->kind == FIELD_EVENTS ? read_marks(&reader, &marks_block, block)
                                       : read_playback(&reader, is_truth, block, unit);
}
