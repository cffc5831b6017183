#include "sim/recording/wfdb_annotations.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/recording/annotations.h"
#include "sim/recording/cells.h"
#include "sim/recording/lines.h"
#include "sim/recording/spelling.h"
#include "sim/recording/wfdb_header.h"

#define BEAT_SYMBOLS "NLRBAaJSVrFejnE/fQ?"
#define RESOLUTION_NOTE "## time resolution:"

// A word of the binary form has a code in its top six bits. Most codes are annotations, and the
// other ten bits are the samples since the one before.
#define CODE_SHIFT 10
#define ARGUMENT_MASK 0x3FF
enum {
    CODE_SKIP = 59, // a longer interval follows; 60 to 62 qualify the previous annotation
    CODE_NOTE = 63, // text follows
};

// By code. A space stands for a code without a symbol.
static const char symbols[] = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";

typedef struct {
    annotations_t annotations;
    double stated_hz;  // by a note in the file
    double implied_hz; // by the elapsed times of a listing
} reader_t;

static bool add(reader_t *reader, double sample, const char *symbol)
{
    bool is_beat = strlen(symbol) == 1 && strchr(BEAT_SYMBOLS, *symbol);
    return (!is_beat || annotations_add(&reader->annotations, sample, "beats", true)) &&
           annotations_add(&reader->annotations, sample, symbol, false);
}

static void read_note(reader_t *reader, const char *text)
{
    const char *note = strstr(text, RESOLUTION_NOTE);
    double rate_hz = note ? strtod(note + strlen(RESOLUTION_NOTE), NULL) : 0;
    if (rate_hz > 1e-9 && rate_hz < 1e12) {
        reader->stated_hz = rate_hz;
    }
}

// -1 at the end of the file.
static long read_word(FILE *file)
{
    int low = getc_unlocked(file);
    int high = getc_unlocked(file);
    return high == EOF ? -1 : high << 8 | low;
}

static bool add_coded(reader_t *reader, double sample, size_t code)
{
    char symbol[24];
    if (code < strlen(symbols) && symbols[code] != ' ') {
        snprintf(symbol, sizeof symbol, "%c", symbols[code]);
    } else {
        snprintf(symbol, sizeof symbol, "[%zu]", code);
    }
    return code == 0 || add(reader, sample, symbol);
}

static bool read_words(reader_t *reader, FILE *file)
{
    double sample = 0;
    long word;
    while ((word = read_word(file)) > 0) {
        size_t code = (size_t)word >> CODE_SHIFT;
        size_t argument = (size_t)word & ARGUMENT_MASK;
        if (code == CODE_SKIP) {
            uint32_t high = (uint32_t)read_word(file);
            sample += (int32_t)(high << 16 | (uint32_t)read_word(file));
        } else if (code == CODE_NOTE) {
            char text[ARGUMENT_MASK + 2];
            text[fread(text, 1, argument + argument % 2, file)] = '\0';
            read_note(reader, text);
        } else if (code < CODE_SKIP) {
            sample += (double)argument;
            if (!add_coded(reader, sample, code)) {
                return false;
            }
        }
    }
    while (word == 0) {
        word = read_word(file);
        if (word < 0) {
            return true;
        }
    }
    return RECORDING_FAIL(reader->annotations.recording,
                          "is not a whole WFDB annotation file, nor text, a WFDB header or EDF");
}

static bool read_binary(reader_t *reader)
{
    const recording_t *recording = reader->annotations.recording;
    size_t size;
    FILE *file = recording_open(recording, recording->scratch, recording->path, &size);
    return file && recording_check_count(recording, (double)size / 2) && read_words(reader, file);
}

typedef struct {
    char time[40], sample[20], symbol[20];
} row_t;

// The time may be a date in brackets. The symbol is followed by three small numbers.
static bool scan_row(const char *line, row_t *row)
{
    int end = 0;
    bool is_dated = line[strspn(line, " \t")] == '[';
    int count = sscanf(line,
                       is_dated ? " %39[^]]] %19[0-9] %19s %*[-0-9] %*[-0-9]%n"
                                : " %39[0-9:.] %19[0-9] %19s %*[-0-9] %*[-0-9]%n",
                       row->time, row->sample, row->symbol, &end);
    return count == 3 && end > 0 && strchr(row->time, ':');
}

static bool is_heading(const char *line)
{
    return strstr(line, "Sample #") && strstr(line, "Type") && strstr(line, "Chan");
}

bool wfdb_is_listing_line(const char *line)
{
    row_t row;
    return is_heading(line) || (scan_row(line, &row) && !spelling_is_numeric(row.symbol));
}

static bool read_listing(reader_t *reader)
{
    const recording_t *recording = reader->annotations.recording;
    lines_t *lines = lines_open(recording, recording->scratch, recording->path);
    for (char *line; lines && (line = lines_next(lines));) {
        row_t row;
        line = trim(line);
        if (!*line || *line == '#' || is_heading(line)) {
            continue;
        }
        if (!scan_row(line, &row)) {
            return LINE_FAIL(lines, lines->number,
                             "is not an annotation: a time, a sample number, a type and numbers");
        }
        read_note(reader, line);
        double sample = strtod(row.sample, NULL);
        long double time_s;
        if (spelling_stamp(row.time, &time_s) && time_s > 1e-6) {
            reader->implied_hz = sample / (double)time_s;
        }
        bool has_symbol = !spelling_is_numeric(row.symbol);
        if (has_symbol && !add(reader, sample, row.symbol)) {
            return false;
        }
    }
    return lines && !lines->has_failed;
}

// Zero on failure.
static double find_rate_hz(const reader_t *reader)
{
    const recording_t *recording = reader->annotations.recording;
    const double known_hz[] = {recording->rate_hz, reader->stated_hz, reader->implied_hz};
    for (size_t i = 0; i < COUNT_OF(known_hz); i++) {
        if (known_hz[i] > 0) {
            return known_hz[i];
        }
    }
    const char *path = wfdb_header_beside(recording->arena, recording->path);
    if (access(path, F_OK) != 0) {
        problem_set(recording->problem,
                    "%s: does not say its sample rate; give \"rate_hz\", or add %s",
                    recording->path, path);
        return 0;
    }
    wfdb_header_t header;
    return wfdb_header_read(recording, recording->arena, path, &header) ? header.frame_hz : 0;
}

static bool read_annotations(const recording_t *recording, annotations_t *annotations)
{
    reader_t reader = {.annotations = annotations_create(recording)};
    bool is_read = recording->is_listing ? read_listing(&reader) : read_binary(&reader);
    double rate_hz = is_read ? find_rate_hz(&reader) : 0;
    *annotations = reader.annotations;
    if (rate_hz > 0) {
        annotations_finish(annotations, rate_hz);
    }
    return rate_hz > 0;
}

static bool refuse_signal(const recording_t *recording, series_t *series)
{
    (void)series;
    return RECORDING_FAIL(recording, "has annotations, not a waveform; as the \"truth\" of "
                                     "\"tracks\", \"window_s\" turns them into a rate");
}

static bool read_events(const recording_t *recording, numbers_t *times_s)
{
    annotations_t all;
    return read_annotations(recording, &all) && annotations_pick(&all, times_s);
}

static bool list(const recording_t *recording, channels_t *channels)
{
    annotations_t all;
    bool ok = read_annotations(recording, &all);
    *channels = all.labels;
    return ok;
}

const format_t wfdb_annotation_format = {refuse_signal, read_events, list};
