#include "tests/nirs-logger/terminal.h"

#include <ctype.h>
#include <stdlib.h>

#include "firmware/nirs-logger/format/lines.h"

static size_t read_hex(const char *hex, uint8_t *bytes, size_t room)
{
    size_t size = 0;
    for (hex += strspn(hex, " "); isxdigit(*hex); hex += 2 + strspn(hex + 2, " ")) {
        cr_assert(size < room && isxdigit(hex[1]), "%s", hex);
        bytes[size++] = (uint8_t)strtoul((char[]){hex[0], hex[1], 0}, NULL, 16);
    }
    return size;
}

const char *upload(const char *code_hex)
{
    uint8_t frame[UPLOAD_MAX_SIZE];
    size_t size = read_hex(code_hex, &frame[UPLOAD_HEADER_SIZE], SCRIPT_MAX_SIZE);
    bytes_put(frame, UPLOAD_HEADER_SIZE, (uint32_t)size);
    return TEXT("L%04zX%s%08X\\r", size, code_hex, bytes_crc(0, frame, UPLOAD_HEADER_SIZE + size));
}

const char *type_at(double time_s, const char *keys)
{
    return TEXT("{'action': 'send', 'at_s': %.9g, 'text': '%s'},", time_s, keys);
}

const char *type_after(const char *regex, const char *keys)
{
    return TEXT("{'action': 'send', 'on': 'serial', 'regex': '%s', 'text': '%s'},", regex, keys);
}

const char *start_script(const char *code_hex)
{
    return type_at(0.4, TEXT("%sG", upload(code_hex)));
}

terminal_t *terminal_open(const char *keys, double duration_s, const char *actions)
{
    terminal_t *terminal = ARENA_NEW(test_arena(), terminal_t);
    const char *firmware = strstr(keys, "'firmware'") ? "" : "'firmware': 'nirs-logger',";
    int actions_length = (int)(strrchr(actions, ',') - actions);
    terminal->scenario = load(TEXT("{%s %s, 'duration_s': %.9g, 'actions': [%.*s]}", firmware, keys,
                                   duration_s, actions_length, actions));
    terminal->lines = tape_record(terminal->scenario, "serial");
    return terminal;
}

terminal_t *terminal_run(terminal_t *terminal)
{
    const outcome_t *outcome = terminal->outcome = run_loaded(terminal->scenario);
    size_t size = 1;
    for (size_t i = 0; i < terminal->lines->count; i++) {
        size += strlen(terminal->lines->entries[i].line) + 1;
    }
    char *end = ARENA_ARRAY(test_arena(), char, size);
    terminal->text = end;
    for (size_t i = 0; i < terminal->lines->count; i++) {
        end = stpcpy(stpcpy(end, terminal->lines->entries[i].line), "\n");
    }
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        cr_assert(verdict->passed, "%s: %s", verdict->signal, verdict->measured);
    }
    cr_assert_eq(outcome->status, STATUS_PASSED, "%s", outcome->problem.message);
    cr_assert_eq(outcome->warnings.count, 0, "%s", outcome->warnings.messages[0]);
    return terminal;
}

double terminal_time_s(const terminal_t *terminal, const char *part)
{
    assert_contains(terminal->text, part);
    const tape_entry_t *line = terminal->lines->entries;
    while (!strstr(line->line, part)) {
        line++;
    }
    return line->time_s;
}

const uint8_t *terminal_memory(const terminal_t *terminal, char mark)
{
    uint8_t *memory = ARENA_ARRAY(test_arena(), uint8_t, MEMORY_SIZE);
    memset(memory, ERASED, MEMORY_SIZE);
    for (size_t i = 0; i < terminal->lines->count; i++) {
        const char *line = terminal->lines->entries[i].line;
        if (line[0] != mark) {
            continue;
        }
        uint8_t bytes[LINE_MAX_SIZE] = {0};
        size_t size = read_hex(line + 1, bytes, sizeof bytes);
        cr_assert_gt(size, LINE_ADDRESS_SIZE + CRC_SIZE, "%s", line);
        size -= CRC_SIZE;
        cr_assert_eq(bytes_get(&bytes[size], CRC_SIZE), bytes_crc(0, bytes, size), "%s", line);
        memcpy(&memory[bytes_get(bytes, LINE_ADDRESS_SIZE)], &bytes[LINE_ADDRESS_SIZE],
               size - LINE_ADDRESS_SIZE);
    }
    return memory;
}

ledger_t ledger_of(const uint8_t *memory)
{
    ledger_t ledger;
    cr_assert(ledger_unpack(&ledger, &memory[LEDGER_ADDRESS]), "there is no ledger");
    return ledger;
}

unsigned word_at(const uint8_t *memory, uint32_t address)
{
    return bytes_get(&memory[address], 2);
}

size_t count_events(const tape_t *tape, double from_s, double to_s)
{
    size_t count = 0;
    for (const tape_entry_t *entry = tape->entries; entry < tape->entries + tape->count; entry++) {
        count += entry->is_event && entry->time_s >= from_s && entry->time_s < to_s;
    }
    return count;
}

double event_s(const tape_t *tape, size_t index)
{
    for (size_t i = 0; i < tape->count; i++) {
        if (tape->entries[i].is_event && index-- == 0) {
            return tape->entries[i].time_s;
        }
    }
    return NAN;
}
