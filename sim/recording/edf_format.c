// Reads EDF, EDF+ and BDF. The only code that includes EDFlib.
#include <edflib.h>
#include <string.h>

#include "sim/recording/annotations.h"
#include "sim/recording/cells.h"

typedef struct edf_hdr_struct edf_t;

static const char *explain(int error)
{
    switch (error) {
    case EDFLIB_FILE_IS_DISCONTINUOUS:
        return "is discontinuous (EDF+D), which is not supported; convert it to EDF+C";
    case EDFLIB_FILE_CONTAINS_FORMAT_ERRORS:
        return "is not valid EDF: it is cut short or was never closed, or its header or "
               "annotations break the format's rules";
    default:
        return "cannot be read as EDF; it may be cut short";
    }
}

static void close_edf(void *edf)
{
    edfclose_file(((const edf_t *)edf)->handle);
}

static const edf_t *open_edf(const recording_t *recording, int annotations)
{
    edf_t *edf = ARENA_NEW(recording->scratch, edf_t);
    if (edfopen_file_readonly(recording->path, edf, annotations) != 0) {
        problem_set(recording->problem, "%s: %s", recording->path, explain(edf->filetype));
        return NULL;
    }
    arena_defer(recording->scratch, close_edf, edf);
    return edf;
}

static const char *trimmed(arena_t *arena, const char *text)
{
    return trim(arena_copy(arena, text, strlen(text)));
}

static channels_t describe_signals(arena_t *arena, const edf_t *edf, size_t spare_count)
{
    size_t count = (size_t)edf->edfsignals;
    channels_t channels = {ARENA_ARRAY(arena, channel_t, count + spare_count), count};
    double record_s = (double)edf->datarecord_duration / EDFLIB_TIME_DIMENSION;
    for (size_t i = 0; i < count; i++) {
        const struct edf_param_struct *signal = &edf->signalparam[i];
        channels.items[i] = (channel_t){
            .name = trimmed(arena, signal->label),
            .unit = trimmed(arena, signal->physdimension),
            .rate_hz = signal->smp_in_datarecord / record_s,
            .length_s = (double)edf->datarecords_in_file * record_s,
        };
    }
    return channels;
}

static bool read_signal(const recording_t *recording, series_t *series)
{
    const edf_t *edf = open_edf(recording, EDFLIB_DO_NOT_READ_ANNOTATIONS);
    if (!edf) {
        return false;
    }
    channels_t channels = describe_signals(recording->arena, edf, 0);
    if (channels.count == 0) {
        return RECORDING_FAIL(recording, "has annotations, but no signals");
    }
    int index = recording_pick(recording, &channels);
    if (index < 0 ||
        !recording_check_count(recording, (double)edf->signalparam[index].smp_in_file)) {
        return false;
    }
    series->unit = channels.items[index].unit;
    series->period_s = 1 / channels.items[index].rate_hz;
    double chunk[1024];
    int count;
    while ((count = edfread_physical_samples(edf->handle, index, COUNT_OF(chunk), chunk)) > 0) {
        for (int i = 0; i < count; i++) {
            numbers_add(series->values, chunk[i]);
        }
    }
    return count == 0 || RECORDING_FAIL(recording, "cannot be read to its end");
}

static const edf_t *read_annotations(const recording_t *recording, annotations_t *annotations)
{
    const edf_t *edf = open_edf(recording, EDFLIB_READ_ALL_ANNOTATIONS);
    bool ok = edf != NULL;
    struct edf_annotation_struct annotation;
    for (int i = 0; ok && edf_get_annotation(edf->handle, i, &annotation) == 0; i++) {
        ok = annotations_add(annotations, (double)annotation.onset, trim(annotation.annotation),
                             false);
    }
    annotations_finish(annotations, EDFLIB_TIME_DIMENSION);
    return ok ? edf : NULL;
}

static bool read_events(const recording_t *recording, numbers_t *times_s)
{
    if (recording->rate_hz > 0) {
        return RECORDING_FAIL(recording, "has times, not sample numbers; drop \"rate_hz\"");
    }
    annotations_t annotations = annotations_create(recording);
    return read_annotations(recording, &annotations) && annotations_pick(&annotations, times_s);
}

static bool list(const recording_t *recording, channels_t *channels)
{
    annotations_t annotations = annotations_create(recording);
    const edf_t *edf = read_annotations(recording, &annotations);
    if (!edf) {
        return false;
    }
    *channels = describe_signals(recording->arena, edf, annotations.labels.count);
    for (size_t i = 0; i < annotations.labels.count; i++) {
        channels->items[channels->count++] = annotations.labels.items[i];
    }
    return true;
}

const format_t edf_format = {read_signal, read_events, list};
