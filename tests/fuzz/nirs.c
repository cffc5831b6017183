// Reads any bytes as a script of the NIRS logger, a form feed, and what the logger stored. Chance
// would never find the checksums, so those bytes are tried both as a capture and as a sealed
// memory.
#include <assert.h>
#include <string.h>

#include "firmware/nirs-logger/format/bytes.h"
#include "tests/fuzz/fuzz.h"
#include "tools/nirs-host/listing.h"
#include "tools/nirs-host/tables.h"

// The state, the start, the origin, the bytes stored, and the end.
#define LEDGER_FIELDS_SIZE (1 + TIME_FIELDS + 1 + 2 + 2)

static memory_t *sealed(arena_t *arena, const program_t *program, const uint8_t *data, size_t size)
{
    uint8_t *image = arena_alloc(arena, MEMORY_SIZE + LEDGER_FIELDS_SIZE);
    memcpy(image, data, size < DATA_SIZE ? size : DATA_SIZE);
    ledger_t ledger = {
        .state = image[0] % (RUN_FAULT + 1),
        .script_check = program_check(program),
        .origin = image[1 + TIME_FIELDS],
        .stored = bytes_get(&image[2 + TIME_FIELDS], 2),
        .end = bytes_get(&image[4 + TIME_FIELDS], 2),
    };
    memcpy(ledger.started, &image[1], TIME_FIELDS);
    image += LEDGER_FIELDS_SIZE;
    ledger_pack(&ledger, &image[LEDGER_ADDRESS]);
    return memory_of_image(arena, "image", image);
}

static void decode(const decoder_t *decoder, FILE *sink)
{
    deployment_t deployment;
    if (deployment_decode(&deployment, decoder)) {
        calibration_t calibration = calibration_default();
        calibration_fit(&calibration, &deployment, (stretch_t){0, 1000});
        write_results(sink, &deployment, &calibration, decoder->warnings);
        write_raw(sink, &deployment);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *feed = memchr(data, '\f', size);
    size_t script_size = feed ? (size_t)(feed - data) : size;
    arena_t arena = {0};
    program_t program;
    problem_t problem;
    if (program_compile(&program, &arena, "script",
                        arena_copy(&arena, (const char *)data, script_size), &problem)) {
        FILE *sink = fopen("/dev/null", "w");
        assert(sink);
        warnings_t warnings = {0};
        listing_write(&program, sink);
        listing_warn(&program, &warnings);

        data += script_size + (feed != NULL);
        size -= script_size + (feed != NULL);
        memory_t *captured = memory_unknown(&arena, "capture");
        file_contents_t text = {arena_copy(&arena, (const char *)data, size), size};
        memory_add_capture(captured, "capture", text, &warnings);
        decoder_t decoder = {&arena, &program, captured, true, &warnings, &problem};
        decode(&decoder, sink);
        decoder.memory = sealed(&arena, &program, data, size);
        decode(&decoder, sink);
        fclose(sink);
    }
    arena_release(&arena);
    return 0;
}
