#include "tools/nirs-host/memory.h"

#include <string.h>

#include "firmware/nirs-logger/format/lines.h"
#include "sim/base/intel_hex.h"
#include "tools/nirs-host/hex.h"

#define MAX_FILE_SIZE (16 << 20)
#define MAX_FILES 16

// More than a time of day or a status has, so it was meant as a line of memory.
#define TELLING_DIGITS 12

typedef struct {
    memory_t *memory;
    uint32_t known_end; // no data are known from here on
    bool is_at_prompt;  // the last that the capture showed is that no run was going
    size_t good_lines, damaged_lines;
    int first_damaged_line;
} capture_t;

typedef struct {
    uint8_t *bytes;
    size_t size;
} image_t;

memory_t *memory_unknown(arena_t *arena, const char *name)
{
    memory_t *memory = ARENA_NEW(arena, memory_t);
    memory->name = name;
    memset(memory->bytes, ERASED, MEMORY_SIZE);
    return memory;
}

static void learn(memory_t *memory, size_t address, const void *bytes, size_t size)
{
    memcpy(&memory->bytes[address], bytes, size);
    memset(&memory->is_known[address], true, size);
}

memory_t *memory_of_image(arena_t *arena, const char *name, const uint8_t *image)
{
    memory_t *memory = memory_unknown(arena, name);
    learn(memory, 0, image, MEMORY_SIZE);
    return memory;
}

static void forget_from(capture_t *capture, uint32_t address)
{
    if (address < capture->known_end) {
        memset(&capture->memory->bytes[address], ERASED, capture->known_end - address);
        memset(&capture->memory->is_known[address], false, capture->known_end - address);
        capture->known_end = address;
    }
}

static bool read_ledger(ledger_t *ledger, const memory_t *memory)
{
    return ledger_unpack(ledger, &memory->bytes[LEDGER_ADDRESS]);
}

static bool is_same_run(const ledger_t *one, const ledger_t *other)
{
    return memcmp(one->started, other->started, TIME_FIELDS) == 0 &&
           one->script_check == other->script_check;
}

// A capture may span a rewind or several runs. What they gave up must not stand in for lost lines.
static void take_line(capture_t *capture, uint32_t address, const uint8_t *bytes, uint32_t size)
{
    memory_t *memory = capture->memory;
    for (uint32_t at = address; at < address + size && at < DATA_SIZE; at++) {
        memory->has_contradiction |=
            memory->is_known[at] && memory->bytes[at] != bytes[at - address];
        capture->known_end = at >= capture->known_end ? at + 1 : capture->known_end;
    }
    if (address + size <= LEDGER_ADDRESS) {
        learn(memory, address, bytes, size);
        return;
    }
    ledger_t before;
    ledger_t after;
    bool had_ledger = read_ledger(&before, memory);
    learn(memory, address, bytes, size);
    if (!had_ledger) {
        return;
    }
    if (!read_ledger(&after, memory) || !is_same_run(&before, &after)) {
        forget_from(capture, 0);
        memory->has_contradiction = false;
    } else if (after.end < before.end) {
        forget_from(capture, after.end);
    }
}

// A rehearsal writes through what it does not store. Unlike a run, it does not begin with a ledger.
static void take_unless_rehearsed(capture_t *capture, char mark, uint32_t address,
                                  const uint8_t *bytes, uint32_t size)
{
    bool is_ledger = address + size > LEDGER_ADDRESS;
    if (mark == DUMP_MARK || is_ledger || !capture->is_at_prompt) {
        take_line(capture, address, bytes, size);
    }
    ledger_t ledger;
    if (mark == DUMP_MARK) {
        capture->is_at_prompt = true;
    } else if (is_ledger) {
        capture->is_at_prompt = read_ledger(&ledger, capture->memory) && ledger.state != RUN_GOING;
    }
}

static void take_digits(capture_t *capture, char mark, const char *digits, int line)
{
    uint8_t bytes[LINE_MAX_SIZE];
    uint32_t size = (uint32_t)hex_read_checked(digits, bytes, sizeof bytes);
    uint32_t address = size > LINE_ADDRESS_SIZE ? bytes_get(bytes, LINE_ADDRESS_SIZE) : MEMORY_SIZE;
    if (address < MEMORY_SIZE && address + size - LINE_ADDRESS_SIZE <= MEMORY_SIZE) {
        take_unless_rehearsed(capture, mark, address, &bytes[LINE_ADDRESS_SIZE],
                              size - LINE_ADDRESS_SIZE);
        capture->good_lines++;
    } else if (hex_length(digits) >= TELLING_DIGITS && capture->damaged_lines++ == 0) {
        capture->first_damaged_line = line;
    }
}

static bool is_mark(char character)
{
    return character == DUMP_MARK || character == WRITE_THROUGH_MARK;
}

// Terminals pad with zeros, and without them UTF-16 reads as ASCII.
static void drop_zeros(file_contents_t text)
{
    char *kept = text.bytes;
    for (size_t i = 0; i < text.size; i++) {
        *kept = text.bytes[i];
        kept += *kept != '\0';
    }
    *kept = '\0';
}

size_t memory_add_capture(memory_t *memory, const char *path, file_contents_t text,
                          warnings_t *warnings)
{
    capture_t capture = {.memory = memory, .known_end = DATA_SIZE};
    drop_zeros(text);
    int line = 1;
    for (const char *at = text.bytes; *at; at++) {
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
        if (is_mark(*at)) {
            take_digits(&capture, *at, at + 1, line);
        }
    }
    if (capture.good_lines == 0) {
        return 0; // it may be no capture at all
    }
    if (capture.damaged_lines == 1) {
        warnings_add(warnings, "%s:%d: left out a damaged line", path, capture.first_damaged_line);
    } else if (capture.damaged_lines > 1) {
        warnings_add(warnings, "%s:%d: left out a damaged line, and %zu more after it", path,
                     capture.first_damaged_line, capture.damaged_lines - 1);
    }
    return capture.good_lines;
}

static bool store_byte(void *context, uint64_t address, uint8_t byte, problem_t *problem)
{
    const image_t *image = context;
    if (address >= image->size) {
        return FAIL(problem, "has data beyond the %zu bytes of the memory", image->size);
    }
    image->bytes[address] = byte;
    return true;
}

// Terminals cut their logs at round sizes, so a capture may be just as long as an image.
static bool has_good_line(file_contents_t file)
{
    uint8_t bytes[LINE_MAX_SIZE];
    for (const char *at = file.bytes; at < file.bytes + file.size; at++) {
        if (is_mark(*at) && hex_read_checked(at + 1, bytes, sizeof bytes)) {
            return true;
        }
    }
    return false;
}

// `image` must be erased. The problem completes a sentence about the file.
static bool read_image(image_t image, file_contents_t file, problem_t *problem)
{
    if (file.size == image.size && !has_good_line(file)) {
        memcpy(image.bytes, file.bytes, image.size);
        return true;
    }
    if (!intel_hex_looks_like(file)) {
        return FAIL(problem,
                    "its %zu bytes are no raw image: give one file of %lu bytes, or four of %lu",
                    file.size, MEMORY_SIZE, SEGMENT_SIZE);
    }
    if (!intel_hex_read(file, store_byte, &image, problem)) {
        problem_prefix(problem, "as Intel HEX, ");
        return false;
    }
    return true;
}

static bool add_next_capture(memory_t *memory, const char *path, file_contents_t file,
                             const problem_t *why_no_image, warnings_t *warnings,
                             problem_t *problem)
{
    ledger_t before;
    ledger_t after;
    bool had_ledger = read_ledger(&before, memory);
    if (memory_add_capture(memory, path, file, warnings) == 0) {
        return FAIL(problem, "%s: has no good line of a dump, and %s", path, why_no_image->message);
    }
    // Its ledger would hide the records that came after it.
    bool is_older = had_ledger && read_ledger(&after, memory) && is_same_run(&before, &after) &&
                    after.stored < before.stored;
    return !is_older || FAIL(problem,
                             "%s: is from earlier in the run than the capture before it; give them "
                             "in order of time",
                             path);
}

memory_t *memory_read(arena_t *arena, const char *const *paths, size_t count, warnings_t *warnings,
                      problem_t *problem)
{
    if (count > MAX_FILES) {
        problem_set(problem, "%zu files are too many; the limit is %d", count, MAX_FILES);
        return NULL;
    }
    uint8_t *chips = memset(arena_alloc(arena, MEMORY_SIZE), ERASED, MEMORY_SIZE);
    memory_t *captured = memory_unknown(arena, paths[0]);
    size_t image_size = count == SEGMENT_COUNT ? SEGMENT_SIZE : MEMORY_SIZE;
    size_t image_count = 0;
    for (size_t i = 0; i < count; i++) {
        image_t image = {&chips[i * image_size % MEMORY_SIZE], image_size};
        file_contents_t file;
        if (!file_read(arena, paths[i], MAX_FILE_SIZE, &file, problem)) {
            return NULL;
        }
        problem_t why_no_image;
        if (read_image(image, file, &why_no_image)) {
            image_count++;
        } else if (!add_next_capture(captured, paths[i], file, &why_no_image, warnings, problem)) {
            return NULL;
        }
        if (image_count != 0 && image_count != i + 1) {
            problem_set(problem, "%s: images and dumps cannot be mixed", paths[i]);
            return NULL;
        }
    }
    if (image_count * image_size > MEMORY_SIZE) {
        problem_set(problem, "%s: is a second image of the whole memory; decode one at a time",
                    paths[1]);
        return NULL;
    }
    return image_count ? memory_of_image(arena, paths[0], chips) : captured;
}
