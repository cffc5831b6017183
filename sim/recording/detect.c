// Tells the format of a file, by its contents where they show it.
#include <string.h>
#include <sys/stat.h>

#include "sim/base/file.h"
#include "sim/recording/lines.h"
#include "sim/recording/wfdb_annotations.h"
#include "sim/recording/wfdb_header.h"

#define EDF_DATE_OFFSET 168

typedef struct {
    char start[256];
    bool ends_in_zero_word;
} glimpse_t;

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool take_glimpse(const recording_t *recording, glimpse_t *glimpse)
{
    size_t size;
    FILE *file = recording_open(recording, recording->scratch, recording->path, &size);
    if (!file) {
        return false;
    }
    *glimpse = (glimpse_t){0};
    glimpse->ends_in_zero_word = fread(glimpse->start, 1, sizeof glimpse->start, file) >= 2 &&
                                 size % 2 == 0 && fseek(file, -2, SEEK_END) == 0 &&
                                 getc(file) == 0 && getc(file) == 0;
    return true;
}

static bool starts_with(const glimpse_t *glimpse, const char *bytes, size_t count)
{
    return memcmp(glimpse->start, bytes, count) == 0;
}

static bool is_edf(const char *path, const glimpse_t *glimpse)
{
    if (starts_with(glimpse, "0       ", 8)) {
        return path_has_extension(path, ".edf") ||
               (!memchr(glimpse->start, '\n', sizeof glimpse->start) &&
                glimpse->start[EDF_DATE_OFFSET + 2] == '.');
    }
    return starts_with(glimpse, "\377BIOSEMI", 8);
}

static bool starts_like_text(const glimpse_t *glimpse)
{
    const uint8_t *bytes = (const uint8_t *)glimpse->start;
    size_t length = 0;
    while (length < sizeof glimpse->start && bytes[length] >= '\t') {
        length++;
    }
    return length >= 8 && (length == sizeof glimpse->start || bytes[length] == 0);
}

// Archives, UTF-32 and logs that lost power can end in zeros too.
static bool is_binary_annotations(const char *path, const glimpse_t *glimpse)
{
    return path_has_extension(path, ".atr") ||
           (glimpse->ends_in_zero_word && !starts_like_text(glimpse) &&
            !starts_with(glimpse, "PK\3\4", 4) && !starts_with(glimpse, "\37\213", 2) &&
            !starts_with(glimpse, "\377\376", 2));
}

// A signal file stands for its record. Text may have such an extension too, but has no header.
static const char *find_wfdb_header(arena_t *arena, const char *path)
{
    if (path_has_extension(path, ".hea")) {
        return path;
    }
    bool is_signal_file = path_has_extension(path, ".dat") || path_has_extension(path, ".mat");
    const char *header =
        is_signal_file ? wfdb_header_beside(arena, path) : arena_printf(arena, "%s.hea", path);
    return is_file(header) && (is_signal_file || !is_file(path)) ? header : NULL;
}

static bool is_listing(const recording_t *recording)
{
    lines_t *lines = lines_open(recording, recording->scratch, recording->path);
    const char *line = lines ? lines_next(lines) : NULL;
    while (line && (!*line || *line == '#')) {
        line = lines_next(lines);
    }
    return line && wfdb_is_listing_line(line);
}

const format_t *recording_detect(recording_t *recording)
{
    const char *header = find_wfdb_header(recording->arena, recording->path);
    if (header) {
        recording->path = header;
        return &wfdb_format;
    }
    glimpse_t glimpse;
    if (!take_glimpse(recording, &glimpse)) {
        return NULL;
    }
    if (is_edf(recording->path, &glimpse)) {
        return &edf_format;
    }
    if (is_binary_annotations(recording->path, &glimpse)) {
        return &wfdb_annotation_format;
    }
    recording->is_listing = is_listing(recording);
    return recording->is_listing ? &wfdb_annotation_format : &table_format;
}
