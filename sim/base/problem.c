#include "sim/base/problem.h"

#include <stdio.h>
#include <string.h>

void text_append(char *text, size_t size, const char *format, va_list arguments)
{
    size_t used = strlen(text);
    vsnprintf(text + used, size - used, format, arguments);
}

void problem_set(problem_t *problem, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->message, sizeof problem->message, format, arguments);
    va_end(arguments);
}

void problem_append(problem_t *problem, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_append(problem->message, sizeof problem->message, format, arguments);
    va_end(arguments);
}

void problem_prefix(problem_t *problem, const char *format, ...)
{
    problem_t cause = *problem;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->message, sizeof problem->message, format, arguments);
    va_end(arguments);
    problem_append(problem, "%s", cause.message);
}
