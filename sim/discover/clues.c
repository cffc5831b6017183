#include "sim/discover/clues.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"

#define MAX_SOURCE_BYTES (1 << 20)
// Instructions often read as shorter text.
#define SHORTEST_TEXT 5

static void write_words(FILE *stream, const char *text, size_t length)
{
    int before = ' ';
    for (size_t i = 0; i < length; i++) {
        int letter = (unsigned char)text[i];
        if (isalnum(letter)) {
            bool starts_word = !isalnum(before) || (isupper(letter) && islower(before));
            fprintf(stream, "%s%c", starts_word ? " " : "", tolower(letter));
        }
        before = letter;
    }
}

static void write_flash_text(FILE *stream, const image_t *image)
{
    for (size_t start = 0, end = 0; end <= image->flash_size; end++) {
        if (end == image->flash_size || !isprint(image->flash[end])) {
            write_words(stream, (const char *)image->flash + start,
                        end - start >= SHORTEST_TEXT ? end - start : 0);
            start = end + 1;
        }
    }
}

const char *clues_gather(arena_t *arena, const char *name, const char *source, const image_t *image)
{
    char *clues = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&clues, &size);
    write_words(stream, name, strlen(name));
    problem_t ignored;
    const char *text = source ? text_read(arena, source, MAX_SOURCE_BYTES, &ignored) : NULL;
    write_words(stream, text, text ? strlen(text) : 0);
    write_flash_text(stream, image);
    for (size_t i = 0; i < image->variable_count; i++) {
        write_words(stream, image->variables[i].name, strlen(image->variables[i].name));
    }
    for (size_t i = 0; i < image->function_count; i++) {
        write_words(stream, image->functions[i].name, strlen(image->functions[i].name));
    }
    fputc(' ', stream);
    fclose(stream);
    arena_defer(arena, free, clues);
    return clues;
}

unsigned clues_count(const char *clues, const char *beginnings)
{
    unsigned count = 0;
    for (const char *word = beginnings; word && *word;) {
        size_t length = strcspn(word, "|");
        for (const char *at = strchr(clues, ' '); at; at = strchr(at + 1, ' ')) {
            count += strncmp(at + 1, word, length) == 0;
        }
        word += length + (word[length] == '|');
    }
    return count;
}
