#include "tools/nirs-host/program.h"

#include <ctype.h>
#include <string.h>

#include "firmware/nirs-logger/format/lines.h"
#include "sim/base/text.h"
#include "tools/nirs-host/hex.h"

#define MAX_SCRIPT_FILE_SIZE (1 << 20)
#define MIN_UPLOAD_DIGITS 14

static bool is_upload(const char *text)
{
    size_t length = toupper((unsigned char)*text) == UPLOAD_KEY ? hex_length(text + 1) : 0;
    return length >= MIN_UPLOAD_DIGITS && text[1 + length] != ':';
}

static bool read_upload(program_t *program, const char *digits, problem_t *problem)
{
    uint8_t frame[UPLOAD_MAX_SIZE];
    size_t size = hex_read_checked(digits, frame, sizeof frame);
    const char *rest = digits + hex_length(digits);
    if (size <= UPLOAD_HEADER_SIZE || rest[strspn(rest, " \t\r\n")] ||
        bytes_get(frame, UPLOAD_HEADER_SIZE) != size - UPLOAD_HEADER_SIZE) {
        return FAIL(problem, "%s: the upload line is damaged, or has more text after it",
                    program->path);
    }
    program->size = (uint16_t)(size - UPLOAD_HEADER_SIZE);
    memcpy(program->code, &frame[UPLOAD_HEADER_SIZE], program->size);
    uint16_t at;
    script_fault_t fault = script_check(program->code, program->size, &at);
    return !fault || FAIL(problem, "%s: byte %u: %s", program->path, at, fault_text(fault));
}

bool program_compile(program_t *program, arena_t *arena, const char *path, const char *text,
                     problem_t *problem)
{
    *program = (program_t){.path = path};
    const char *first = text + strspn(text, " \t\r\n");
    return is_upload(first) ? read_upload(program, first + 1, problem)
                            : compile(program, arena_copy(arena, text, strlen(text)), problem);
}

bool program_read(program_t *program, arena_t *arena, const char *path, problem_t *problem)
{
    const char *text = text_read(arena, path, MAX_SCRIPT_FILE_SIZE, problem);
    return text && program_compile(program, arena, path, text, problem);
}

void program_write_upload(const program_t *program, FILE *stream)
{
    uint8_t frame[UPLOAD_MAX_SIZE];
    size_t size = UPLOAD_HEADER_SIZE + (size_t)program->size;
    bytes_put(frame, UPLOAD_HEADER_SIZE, program->size);
    memcpy(&frame[UPLOAD_HEADER_SIZE], program->code, program->size);
    bytes_put(&frame[size], CRC_SIZE, bytes_crc(0, frame, size));
    fputc(UPLOAD_KEY, stream);
    for (size_t i = 0; i < size + CRC_SIZE; i++) {
        fprintf(stream, "%02X", frame[i]);
    }
    fputc('\n', stream);
}

uint16_t program_check(const program_t *program)
{
    return (uint16_t)bytes_crc(0, program->code, program->size);
}
