#include "sim/base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

size_t utf8_mark_length(const char *text)
{
    return strncmp(text, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
}

size_t utf8_length(const char *text)
{
    static const uint32_t lowest_code[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = (uint8_t)text[0];
    if (lead < 0xC0 || lead >= 0xF8) {
        return lead < 0x80;
    }
    size_t length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
    uint32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | ((uint8_t)text[i] & 0x3F);
    }
    bool is_character = code >= lowest_code[length] && code <= 0x10FFFF &&
                        (code < 0xD800 || code > 0xDFFF) && code != 0xFFFE && code != 0xFFFF;
    return is_character ? length : 0;
}

uint32_t utf8_next(const char **text)
{
    const uint8_t *bytes = (const uint8_t *)*text;
    size_t length = utf8_length(*text);
    *text += length ? length : 1;
    uint32_t code = length > 1 ? bytes[0] & (0x7FU >> length) : bytes[0];
    for (size_t i = 1; i < length; i++) {
        code = code << 6 | (bytes[i] & 0x3F);
    }
    return length ? code : 0xFFFD;
}

int text_line_of(const char *text, const char *place)
{
    int line = 1;
    for (; text < place; text++) {
        line += *text == '\n' || (*text == '\r' && text[1] != '\n');
    }
    return line;
}

// Without a byte-order mark, the zero half of the first character gives UTF-16 away.
static const char *utf16_encoding(const file_contents_t *file)
{
    const uint8_t *bytes = (const uint8_t *)file->bytes;
    if (file->size < 2) {
        return NULL;
    }
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])) {
        return "UTF-16LE";
    }
    return (bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1]) ? "UTF-16BE" : NULL;
}

static bool convert_to_utf8(arena_t *arena, const char *encoding, file_contents_t *file)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) {
        return false;
    }
    size_t room = file->size * 2;
    char *converted = arena_alloc(arena, room + 1);
    char *end = converted;
    bool ok = iconv(converter, &file->bytes, &file->size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *file = (file_contents_t){.bytes = converted, .size = (size_t)(end - converted)};
    return ok;
}

const char *text_read(arena_t *arena, const char *path, size_t max_size, problem_t *problem)
{
    file_contents_t file;
    if (!file_read(arena, path, max_size, &file, problem)) {
        return NULL;
    }
    const char *encoding = utf16_encoding(&file);
    if (encoding && !convert_to_utf8(arena, encoding, &file)) {
        problem_set(problem, "%s:%d: starts like %s text, but is not", path,
                    text_line_of(file.bytes, file.bytes + file.size), encoding);
        return NULL;
    }
    for (const char *at = file.bytes; at < file.bytes + file.size; at += utf8_length(at)) {
        if (*at == '\0' || utf8_length(at) == 0) {
            problem_set(problem, "%s:%d: the byte 0x%02X is not text; save the file as UTF-8", path,
                        text_line_of(file.bytes, at), (uint8_t)*at);
            return NULL;
        }
    }
    return file.bytes + utf8_mark_length(file.bytes);
}

// Passes valid characters beyond ASCII through, and hands each ASCII one to `write_ascii`.
static void write_escaped(FILE *stream, const char *text, void (*write_ascii)(FILE *, char))
{
    while (*text) {
        size_t length = utf8_length(text);
        if (length == 0) {
            fputs(REPLACEMENT_CHARACTER, stream);
        } else if (length == 1) {
            write_ascii(stream, *text);
        } else {
            fwrite(text, 1, length, stream);
        }
        text += length ? length : 1;
    }
}

static void write_plain_ascii(FILE *stream, char character)
{
    if ((character < ' ' && character != '\n' && character != '\t') || character == 0x7F) {
        fprintf(stream, "\\x%02X", (unsigned)character);
    } else {
        fputc(character, stream);
    }
}

static void write_json_ascii(FILE *stream, char character)
{
    if (character < ' ') {
        fprintf(stream, "\\u%04x", (unsigned)character);
    } else {
        fprintf(stream, "%s%c", character == '"' || character == '\\' ? "\\" : "", character);
    }
}

static void write_xml_ascii(FILE *stream, char character)
{
    if (strchr("<>&\"'\n\t", character)) {
        fprintf(stream, "&#%d;", character);
    } else {
        write_plain_ascii(stream, character);
    }
}

static void write_csv_ascii(FILE *stream, char character)
{
    if (character == '"') {
        fputc('"', stream);
    }
    write_plain_ascii(stream, character);
}

void text_join_rows(char *text)
{
    while ((text = strchr(text, '\n'))) {
        *text = '|';
    }
}

const char *shell_word(arena_t *arena, const char *text)
{
    const char *word = "";
    for (; *text; text++) {
        bool is_special = strchr(" \t!\"#$&'()*;<>?[\\]^`{|}~", *text) != NULL;
        word = arena_printf(arena, "%s%s%c", word, is_special ? "\\" : "", *text);
    }
    return word;
}

void write_plain(FILE *stream, const char *text)
{
    while (*text) {
        const char *start = text;
        uint32_t code = utf8_next(&text);
        if (code >= 0x80 && code < 0xA0) { // terminals obey these too
            fprintf(stream, "\\x%02X", code);
        } else {
            char character[5] = "";
            write_escaped(stream, memcpy(character, start, (size_t)(text - start)),
                          write_plain_ascii);
        }
    }
}

void write_json_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    write_escaped(stream, text, write_json_ascii);
    fputc('"', stream);
}

void write_xml_text(FILE *stream, const char *text)
{
    write_escaped(stream, text, write_xml_ascii);
}

void write_csv_text(FILE *stream, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\n") ? "\"" : "";
    fprintf(stream, "%s%s", quote, text[0] && strchr("=+-@\t", text[0]) ? "'" : "");
    write_escaped(stream, text, write_csv_ascii);
    fputs(quote, stream);
}
