#include "tools/nirs-host/words.h"

#include <stdlib.h>
#include <string.h>

#define NO_BREAK_SPACE "\xC2\xA0"
#define DOS_END_OF_FILE '\x1A'

static char *take_line(words_t *words)
{
    char *line = words->rest;
    char *end = line + strcspn(line, "\r\n");
    words->rest = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
    words->line++;
    *end = '\0';
    return line;
}

static void keep_only_words(char *line)
{
    for (char *at = line; *at; at++) {
        if (*at == ';' || *at == '#' || (at[0] == '/' && at[1] == '/')) {
            *at = '\0';
            return;
        }
        if (strncmp(at, NO_BREAK_SPACE, 2) == 0) {
            at[0] = at[1] = ' ';
        } else if (*at == DOS_END_OF_FILE) {
            *at = ' ';
        }
    }
}

bool words_next(words_t *words, const char *separators)
{
    words->count = 0;
    while (words->count == 0 && *words->rest) {
        char *line = take_line(words);
        keep_only_words(line);
        char *state = NULL;
        for (char *word = strtok_r(line, separators, &state); word;
             word = strtok_r(NULL, separators, &state), words->count++) {
            if (words->count < MAX_WORDS) {
                words->words[words->count] = word;
            }
        }
    }
    return words->count > 0;
}

bool word_number(const char *what, const char *word, double min, double max, double *number,
                 problem_t *problem)
{
    char *end = NULL;
    double value = strtod(word, &end);
    if (end == word || *end || word[strspn(word, "0123456789.eE+-")]) {
        return FAIL(problem, "%s must be a number such as 12.5, not \"%.40s\"", what, word);
    }
    if (value < min || value > max) {
        return FAIL(problem, "%s must be from %g to %g, not %.40s", what, min, max, word);
    }
    *number = value;
    return true;
}
