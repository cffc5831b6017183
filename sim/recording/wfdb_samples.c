#include "sim/recording/wfdb_samples.h"

#include <string.h>

#include "sim/base/file.h"

typedef struct {
    long format;
    int bits;
    bool is_unsigned; // with zero at half of the range
} encoding_t;

static const encoding_t encodings[] = {
    {16, 16, false}, {24, 24, false}, {32, 32, false},
    {80, 8, true},   {160, 16, true}, {212, 12, false},
};

// The signals that share a file take turns in it, frame by frame.
typedef struct {
    FILE *file;
    const encoding_t *encoding;
    long frame_size; // in samples
    long first_slot; // of the wanted signal in a frame
    long frame_count;
    int spare_bits; // in format 212, the top of the second sample of a pair; otherwise -1
} stream_t;

static long read_byte(const stream_t *stream)
{
    return getc_unlocked(stream->file) & 0xFF;
}

static long read_bits(stream_t *stream)
{
    long bits = read_byte(stream);
    if (stream->encoding->bits != 12) {
        for (int shift = 8; shift < stream->encoding->bits; shift += 8) {
            bits |= read_byte(stream) << shift;
        }
    } else if (stream->spare_bits < 0) {
        long tops = read_byte(stream);
        bits |= (tops & 0x0F) << 8;
        stream->spare_bits = (int)(tops >> 4);
    } else {
        bits |= stream->spare_bits << 8;
        stream->spare_bits = -1;
    }
    return bits;
}

// The lowest value marks an invalid sample.
static long lowest_value(const stream_t *stream)
{
    return -(1L << (stream->encoding->bits - 1));
}

static long read_sample(stream_t *stream)
{
    long half = -lowest_value(stream);
    return (read_bits(stream) ^ (stream->encoding->is_unsigned ? 0 : half)) - half;
}

static bool lay_out(const recording_t *recording, const wfdb_header_t *header, size_t index,
                    stream_t *stream)
{
    const wfdb_signal_t *signal = &header->signals[index];
    for (size_t i = 0; i < header->channels.count; i++) {
        const wfdb_signal_t *other = &header->signals[i];
        if (strcmp(other->path, signal->path) != 0) {
            continue;
        }
        if (other->format != signal->format) {
            return FAIL(recording->problem, "%s: gives %s two formats", header->path, signal->path);
        }
        stream->first_slot += i < index ? other->per_frame : 0;
        stream->frame_size += other->per_frame;
    }
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (encodings[i].format == signal->format) {
            stream->encoding = &encodings[i];
            return true;
        }
    }
    return FAIL(recording->problem,
                "%s: WFDB format %ld is not supported. Allowed: 16, 24, 32, 80, 160, 212",
                header->path, signal->format);
}

static bool seek_frames(const recording_t *recording, const wfdb_header_t *header,
                        const wfdb_signal_t *signal, size_t size, stream_t *stream)
{
    long bytes = (long)size > signal->offset ? (long)size - signal->offset : 0;
    long stored =
        (long)(8.0 * (double)bytes / (double)(stream->encoding->bits * stream->frame_size));
    stream->frame_count = header->frame_count ? header->frame_count : stored;
    if (stored < stream->frame_count) {
        return FAIL(recording->problem, "%s: is cut short: it has %ld of the %ld frames in %s",
                    signal->path, stored, stream->frame_count, header->path);
    }
    return fseek(stream->file, signal->offset, SEEK_SET) == 0 ||
           FAIL(recording->problem, "%s: cannot read", signal->path);
}

// A skewed signal starts some frames into the file, but its checksum covers all that is stored.
static uint16_t read_frames(stream_t *stream, const wfdb_signal_t *signal, numbers_t *values)
{
    uint16_t sum = 0;
    for (long frame = 0; frame < stream->frame_count; frame++) {
        for (long slot = -stream->first_slot; slot < stream->frame_size - stream->first_slot;
             slot++) {
            long sample = read_sample(stream);
            if (slot < 0 || slot >= signal->per_frame) {
                continue;
            }
            sum = (uint16_t)(sum + sample);
            if (frame >= signal->skew) {
                double value = (double)(sample - signal->baseline) / signal->gain;
                numbers_add(values, sample == lowest_value(stream) ? NAN : value);
            }
        }
    }
    return sum;
}

static bool read_stream(const recording_t *recording, const wfdb_header_t *header,
                        const wfdb_signal_t *signal, stream_t *stream, numbers_t *values)
{
    double end = (double)values->count + (double)stream->frame_count * (double)signal->per_frame;
    if (!recording_check_count(recording, end)) {
        return false;
    }
    uint16_t sum = read_frames(stream, signal, values);
    if (ferror(stream->file) || feof(stream->file)) {
        return FAIL(recording->problem, "%s: cannot be read to its end", signal->path);
    }
    if (signal->has_checksum && header->frame_count && sum != (uint16_t)signal->checksum) {
        return FAIL(recording->problem,
                    "%s: is damaged: the checksum of signal %td is %d, but %s says %ld",
                    signal->path, signal - header->signals + 1, (int16_t)sum, header->path,
                    signal->checksum);
    }
    return wfdb_samples_skip(recording, end - (double)values->count, values);
}

bool wfdb_samples_read(const recording_t *recording, const wfdb_header_t *header, size_t index,
                       numbers_t *values)
{
    const wfdb_signal_t *signal = &header->signals[index];
    if (signal->format == 0 || strcmp(path_name(signal->path), WFDB_NO_SIGNAL) == 0) {
        return wfdb_samples_skip(recording, (double)header->frame_count * (double)signal->per_frame,
                                 values);
    }
    stream_t stream = {.spare_bits = -1};
    if (!lay_out(recording, header, index, &stream)) {
        return false;
    }
    arena_t scratch = {0}; // a record may have more segments than files can be open
    size_t size;
    stream.file = recording_open(recording, &scratch, signal->path, &size);
    bool ok = stream.file && seek_frames(recording, header, signal, size, &stream) &&
              read_stream(recording, header, signal, &stream, values);
    arena_release(&scratch);
    return ok;
}

bool wfdb_samples_skip(const recording_t *recording, double count, numbers_t *values)
{
    if (!recording_check_count(recording, (double)values->count + count)) {
        return false;
    }
    for (size_t i = 0; i < (size_t)count; i++) {
        numbers_add(values, NAN);
    }
    return true;
}
