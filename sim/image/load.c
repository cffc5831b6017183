#include "sim/image/load.h"

#include <string.h>

#include "models/units.h"
#include "sim/base/intel_hex.h"
#include "sim/image/elf_file.h"
#include "sim/image/hex.h"
#include "sim/image/startup.h"

// Far more than the largest program with all of its debug information.
#define MAX_FILE_BYTES ((size_t)64 << 20)

const image_t *image_parse(arena_t *arena, const char *path, file_contents_t file,
                           problem_t *problem)
{
    image_t *image = ARENA_NEW(arena, image_t);
    image->path = arena_copy(arena, path, strlen(path));
    image->setting_notes = "";
    bool ok;
    if (intel_hex_looks_like(file)) {
        ok = hex_read(arena, file, image, problem);
    } else if (path_has_extension(path, ".hex") && file.bytes[0] != '\x7F') {
        ok = FAIL(problem, "it is not Intel HEX, whose lines begin with a colon");
    } else {
        image->elf = file;
        ok = loader_read_elf(arena, file, image, problem);
    }
    if (!ok) {
        problem_prefix(problem, "%s: ", path);
    }
    return ok ? image : NULL;
}

const image_t *image_load(arena_t *arena, const char *path, problem_t *problem)
{
    file_contents_t file;
    bool is_read = file_read(arena, path, MAX_FILE_BYTES, &file, problem);
    return is_read ? image_parse(arena, path, file, problem) : NULL;
}

const char *image_guess_chip(const image_t *image)
{
    static const struct {
        uint16_t ram_end;
        const char *chip;
    } chips[] = {
        {0x025F, "attiny85"},   {0x045F, "atmega8"},     {0x04FF, "atmega168"},
        {0x085F, "atmega32"},   {0x0AFF, "atmega32u4"},  {0x10FF, "atmega644p"},
        {0x21FF, "atmega2560"}, {0x40FF, "atmega1284p"},
    };
    uint16_t stack_top = startup_read(image).stack_top;
    for (size_t i = 0; i < COUNT_OF(chips) && !image->chip; i++) {
        if (chips[i].ram_end == stack_top) {
            return chips[i].chip;
        }
    }
    return image->chip ? image->chip : "atmega328p";
}
