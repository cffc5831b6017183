#include "sim/recording/lines.h"

#include <string.h>
#include <uchar.h>

#include "sim/base/text.h"

#define NOTHING_HELD (-2)
#define DOS_END_OF_FILE 0x1A

// Without a byte-order mark, the zero half of the first character gives UTF-16 away.
static void detect_encoding(lines_t *lines)
{
    uint8_t start[4] = {1, 1, 1, 1};
    size_t size = fread(start, 1, sizeof start, lines->file);
    lines->is_big_endian = start[0] == 0 || (start[0] == 0xFE && start[1] == 0xFF);
    if (memcmp(start, "\xFF\xFE\0\0", 4) == 0 || memcmp(start, "\0\0\xFE\xFF", 4) == 0) {
        lines->unit_bytes = 4;
    } else {
        bool is_wide = lines->is_big_endian || start[1] == 0 || memcmp(start, "\xFF\xFE", 2) == 0;
        lines->unit_bytes = size >= 2 && is_wide ? 2 : 1;
    }
}

lines_t *lines_open(const recording_t *recording, arena_t *arena, const char *path)
{
    size_t size;
    FILE *file = recording_open(recording, arena, path, &size);
    if (!file) {
        return NULL;
    }
    if (size > MAX_TEXT_BYTES) {
        problem_set(recording->problem, "%s: is %zu bytes long; the limit for text is %d", path,
                    size, MAX_TEXT_BYTES);
        return NULL;
    }
    lines_t *lines = ARENA_NEW(arena, lines_t);
    lines->path = path;
    lines->problem = recording->problem;
    lines->file = file;
    lines->held = NOTHING_HELD;
    detect_encoding(lines);
    if (fseek(file, 0, SEEK_SET) != 0) {
        problem_set(recording->problem, "%s: cannot read", path);
        return NULL;
    }
    return lines;
}

static long read_unit(lines_t *lines)
{
    long unit = lines->held;
    if (unit != NOTHING_HELD) {
        lines->held = NOTHING_HELD;
        return unit;
    }
    unit = 0;
    for (int i = 0; i < lines->unit_bytes; i++) {
        long byte = getc_unlocked(lines->file);
        if (byte == EOF) {
            return EOF;
        }
        unit = lines->is_big_endian ? unit << 8 | byte : unit | byte << 8 * i;
    }
    return unit;
}

static long join_surrogates(lines_t *lines, long high)
{
    if (high < 0xD800 || high > 0xDBFF) {
        return high;
    }
    long low = read_unit(lines);
    if (low < 0xDC00 || low > 0xDFFF) {
        lines->held = low;
        return high;
    }
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

static size_t put_utf8(char *out, long code)
{
    if (code < 0x80) {
        *out = (char)code;
        return 1;
    }
    if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        code = 0xFFFD;
    }
    size_t length = 2U + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        out[i] = (char)(0x80 | (code & 0x3F));
    }
    out[0] = (char)((0xFF00 >> length) | code);
    return length;
}

static void mend_code_page(char *text, size_t length)
{
    static const char16_t from_0x80[] = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    const char *at = text;
    while (*at && utf8_length(at)) {
        at += utf8_length(at);
    }
    if (!*at) {
        return;
    }
    // A byte becomes at most three, so the writing never catches up with the reading.
    const uint8_t *bytes = memmove(text + 2 * length + 1, text, length + 1);
    for (; *bytes; bytes++) {
        text += put_utf8(text, *bytes >= 0x80 && *bytes < 0xA0 ? from_0x80[*bytes - 0x80] : *bytes);
    }
    *text = '\0';
}

static char *refuse(lines_t *lines, const char *cause)
{
    lines->has_failed = !LINE_FAIL(lines, lines->number, "%s", cause);
    return NULL;
}

char *lines_next(lines_t *lines)
{
    long unit = lines->has_failed ? EOF : read_unit(lines);
    if (unit == EOF) {
        return ferror(lines->file) ? refuse(lines, "cannot read further") : NULL;
    }
    lines->number++;
    size_t length = 0;
    for (; unit != EOF && unit != '\n' && unit != '\r'; unit = read_unit(lines)) {
        if (unit == 0) {
            return refuse(lines, "has a zero byte, so it is not text. Recordings are read from "
                                 "CSV, TSV, WFDB and EDF; export or unpack it first");
        }
        if (length + 4 > MAX_LINE_BYTES) {
            return refuse(lines, "the line is longer than 64 KiB; each sample needs its own row");
        }
        if (lines->unit_bytes > 1) {
            length += put_utf8(lines->text + length, join_surrogates(lines, unit));
        } else if (unit != DOS_END_OF_FILE) {
            lines->text[length++] = (char)unit;
        }
    }
    if (unit == '\r') {
        unit = read_unit(lines);
        lines->held = unit == '\n' ? NOTHING_HELD : unit;
    }
    lines->text[length] = '\0';
    mend_code_page(lines->text, length);
    char *line = lines->text;
    while (utf8_mark_length(line)) {
        line += utf8_mark_length(line);
    }
    return line;
}
