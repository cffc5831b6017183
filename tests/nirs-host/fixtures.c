#include "tests/nirs-host/fixtures.h"

#include <stdlib.h>

#include "firmware/nirs-logger/format/lines.h"

const program_t *compiled(const char *script)
{
    program_t *program = ARENA_NEW(test_arena(), program_t);
    problem_t problem;
    cr_assert(program_compile(program, test_arena(), "s.nirs", script, &problem), "%s",
              problem.message);
    return program;
}

static void commit(made_t *made)
{
    ledger_t *ledger = &made->ledger;
    ledger->data_check = (uint16_t)bytes_crc(0, made->bytes, ledger->end);
    ledger_pack(ledger,
                &made->bytes[LEDGER_ADDRESS + (size_t)ledger->sequence % 2 * LEDGER_SLOT_SIZE]);
    ledger->sequence = (ledger->sequence + 1) % LEDGER_SEQUENCES;
}

made_t *made_start(const char *script)
{
    made_t *made = ARENA_NEW(test_arena(), made_t);
    write_text("s.nirs", script);
    made->program = compiled(script);
    memset(made->bytes, ERASED, MEMORY_SIZE);
    made->ledger = (ledger_t){.started = {0x99, 0x12, 0x31, 0x23, 0x59, 0x00},
                              .script_check = program_check(made->program)};
    commit(made);
    return made;
}

void made_store(made_t *made, const char *hex)
{
    while (*(hex += strspn(hex, " "))) {
        made->bytes[made->ledger.end++] = (uint8_t)strtoul((char[]){hex[0], hex[1], 0}, NULL, 16);
        made->ledger.stored++;
        hex += 2;
    }
    commit(made);
}

void made_move(made_t *made, uint32_t pointer)
{
    made->ledger.end = pointer;
    commit(made);
}

const char *made_line(const made_t *made, char mark, uint32_t address, uint32_t size)
{
    uint8_t bytes[LINE_ADDRESS_SIZE + LINE_MAX_DATA];
    bytes_put(bytes, LINE_ADDRESS_SIZE, address);
    memcpy(&bytes[LINE_ADDRESS_SIZE], &made->bytes[address], size);
    const char *line = TEXT("%c", mark);
    for (uint32_t i = 0; i < LINE_ADDRESS_SIZE + size; i++) {
        line = TEXT("%s%02X", line, bytes[i]);
    }
    return TEXT("%s%08X\n", line, bytes_crc(0, bytes, LINE_ADDRESS_SIZE + size));
}

const char *made_dump(const made_t *made)
{
    const char *dump =
        TEXT("%s%s", made_line(made, DUMP_MARK, LEDGER_ADDRESS, LEDGER_SLOT_SIZE),
             made_line(made, DUMP_MARK, LEDGER_ADDRESS + LEDGER_SLOT_SIZE, LEDGER_SLOT_SIZE));
    for (uint32_t address = 0; address < made->ledger.end; address += LINE_MAX_DATA) {
        uint32_t left = made->ledger.end - address;
        dump =
            TEXT("%s%s", dump,
                 made_line(made, DUMP_MARK, address, left < LINE_MAX_DATA ? left : LINE_MAX_DATA));
    }
    return dump;
}

static deployment_t decode(made_t *made, const memory_t *memory)
{
    problem_t problem;
    deployment_t deployment;
    decoder_t decoder = {test_arena(), made->program, memory, false, &made->warnings, &problem};
    cr_assert(deployment_decode(&deployment, &decoder), "%s", problem.message);
    return deployment;
}

deployment_t decoded(made_t *made)
{
    return decode(made, memory_of_image(test_arena(), "m.bin", made->bytes));
}

deployment_t decoded_capture(made_t *made, const char *capture)
{
    memory_t *memory = memory_unknown(test_arena(), "m.txt");
    memory_add_capture(memory, "m.txt", (file_contents_t){TEXT("%s", capture), strlen(capture)},
                       &made->warnings);
    return decode(made, memory);
}

result_t host_shell(const char *command)
{
    return shell(TEXT("PATH='%s':$PATH; %s", BUILD_DIR, command));
}
