// The one error convention: a function that can fail returns false or NULL and fills a problem.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef struct {
    char message[4096];
} problem_t;

// Formats onto the end of the text in a buffer of `size` bytes. What does not fit is cut off.
void text_append(char *text, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

// Sets the message.
void problem_set(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);

// Adds to the end of the message.
void problem_append(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);

// Puts context, such as the place in a file, before the message.
void problem_prefix(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);

// For `return FAIL(problem, ...)`. A macro, so that static analysis sees the false.
#define FAIL(problem, ...) (problem_set(problem, __VA_ARGS__), false)
