#include <stdlib.h>

#include "sim/base/text.h"
#include "sim/json/json.h"

// The fewest digits that read back as the same number.
static void write_number(FILE *stream, double number)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number) {
            break;
        }
    }
    fputs(text, stream);
}

static void write_gap(FILE *stream, bool is_inline, int depth)
{
    fprintf(stream, "%s%*s", is_inline ? " " : "\n", is_inline ? 0 : 2 * depth, "");
}

static void write_value(FILE *stream, const json_t *value, int depth, int inline_depth)
{
    if (value->kind == JSON_NUMBER) {
        write_number(stream, value->number);
    } else if (value->kind == JSON_STRING) {
        write_json_string(stream, value->text);
    } else if (value->kind == JSON_BOOL) {
        fputs(value->number != 0 ? "true" : "false", stream);
    } else if (value->kind == JSON_NULL) {
        fputs("null", stream);
    } else {
        fputc(value->kind == JSON_ARRAY ? '[' : '{', stream);
        JSON_FOR_EACH (child, value) {
            write_gap(stream, depth >= inline_depth, depth + 1);
            if (value->kind == JSON_OBJECT) {
                write_json_string(stream, child->key);
                fputs(": ", stream);
            }
            write_value(stream, child, depth + 1, inline_depth);
            fputs(child->next ? "," : "", stream);
        }
        write_gap(stream, depth >= inline_depth, depth);
        fputc(value->kind == JSON_ARRAY ? ']' : '}', stream);
    }
}

void json_write(FILE *stream, const json_t *value, int inline_depth)
{
    write_value(stream, value, 0, inline_depth);
    fputc('\n', stream);
}
