// Memories that are written by hand, so that the decoder is tested without the firmware.
#pragma once

#include "tests/support/support.h"
#include "tools/nirs-host/calibration.h"

typedef struct {
    const program_t *program;
    uint8_t bytes[MEMORY_SIZE];
    ledger_t ledger;
    warnings_t warnings; // of decoding it
} made_t;

const program_t *compiled(const char *script);

// An erased memory, and a run that starts at 23:59:00 on 31 December 1999. The script is in s.nirs.
made_t *made_start(const char *script);

// Stores bytes, given in hexadecimal with spaces at will, and brings the ledger up to date.
void made_store(made_t *made, const char *hex);
void made_move(made_t *made, uint32_t pointer);

// One line of a dump, and a whole one.
const char *made_line(const made_t *made, char mark, uint32_t address, uint32_t size);
const char *made_dump(const made_t *made);

deployment_t decoded(made_t *made);
deployment_t decoded_capture(made_t *made, const char *capture);

// Runs a shell command in which `nirs-host` is the program under test.
result_t host_shell(const char *command);
