// Text comes in as people saved it, is UTF-8 inside, and stays text in every format going out.
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "sim/base/file.h"

// Reads a text file as UTF-8 without a byte-order mark. It may be stored in UTF-8 or UTF-16.
const char *text_read(arena_t *arena, const char *path, size_t max_size, problem_t *problem);

// The length of the UTF-8 byte-order mark at `text`, or 0.
size_t utf8_mark_length(const char *text);

// The length of the valid UTF-8 character at `text`, or 0.
size_t utf8_length(const char *text);

// Decodes a character and moves past it. A byte that is not UTF-8 gives U+FFFD.
uint32_t utf8_next(const char **text);

// The line, from 1, on which `place` lies.
int text_line_of(const char *text, const char *place);

// Puts a bar in place of each line feed, so that the picture of a display fits into a message.
void text_join_rows(char *text);

// Without the control characters that would command a terminal, newlines apart.
void write_plain(FILE *stream, const char *text);

// As it must be typed to be one word for a shell.
const char *shell_word(arena_t *arena, const char *text);

// With its quotes.
void write_json_string(FILE *stream, const char *text);

// Fit for an element or an attribute, of XML or HTML.
void write_xml_text(FILE *stream, const char *text);

// Quoted if need be, and with an apostrophe first if a spreadsheet would take it for a formula.
void write_csv_text(FILE *stream, const char *text);
