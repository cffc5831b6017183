// Runs the logger in the rig, with a terminal on its serial port.
#pragma once

#include "firmware/nirs-logger/format/ledger.h"
#include "tests/support/tape.h"

// A board whose ports read 1, 2, 3 and 4 V. It runs faster too.
#define STEADY_BOARD(parts)                                                                        \
    "'board': {'extends': 'nirs-logger', 'step_s': 0.01, 'parts': {" parts                         \
    "'adc': {'ch0': 1, 'ch1': 2, 'ch2': 3, 'ch3': 4}}}"
#define REAL_BOARD "'board': 'nirs-logger'"

typedef struct {
    scenario_t *scenario;
    const tape_t *lines;
    const outcome_t *outcome;
    const char *text; // all the lines, each ended by \n
} terminal_t;

// The L command for byte code in hexadecimal, escaped for JSON.
const char *upload(const char *code_hex);

// Actions, each followed by a comma.
const char *type_at(double time_s, const char *keys);
const char *type_after(const char *regex, const char *keys);
const char *start_script(const char *code_hex);

// `keys` are the scenario's board and whatever else it needs. Tapes can be added before the run.
terminal_t *terminal_open(const char *keys, double duration_s, const char *actions);

// Fails the test on a crash, a warning or a check that does not hold.
terminal_t *terminal_run(terminal_t *terminal);

// When the first line with this text ended.
double terminal_time_s(const terminal_t *terminal, const char *part);

// The memory as the lines with this mark show it. Each must pass its CRC.
const uint8_t *terminal_memory(const terminal_t *terminal, char mark);

ledger_t ledger_of(const uint8_t *memory);
unsigned word_at(const uint8_t *memory, uint32_t address);

size_t count_events(const tape_t *tape, double from_s, double to_s);

// NaN if there are not so many.
double event_s(const tape_t *tape, size_t index);
