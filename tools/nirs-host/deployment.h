// What one run of the logger stored: the memory, cut into records and values by the script.
#pragma once

#include "tools/nirs-host/memory.h"
#include "tools/nirs-host/pace.h"
#include "tools/nirs-host/program.h"
#include "tools/nirs-host/spectroscopy.h"

#define FULL_SCALE 4095

// The lights come first, as their wavelength_t.
typedef enum {
    CHANNEL_TEMPERATURE = WAVELENGTH_COUNT,
    CHANNEL_PERIOD,
    CHANNEL_DEVIATION,
    CHANNEL_COUNT,
} channel_t;

typedef struct {
    uint8_t channel; // channel_t
    uint8_t port;
    uint8_t sampling_hz;
    bool is_lost; // its line of the dump is missing, or it is one that the logger cannot store
    uint16_t instruction_at;
    uint16_t number; // counts of the ADC, or samples
    double time_s;
} value_t;

typedef struct {
    uint32_t address, size;
    bool is_finished; // if not, the run stopped within it; the values that it has are good
    bool has_loss;
    double time_s; // of its start, from the start of the run
    value_t *values;
    size_t value_count;

    uint16_t script_at; // of its first instruction
    pace_t pace;        // before that
} record_t;

typedef struct {
    const char *name;
    ledger_t ledger;
    double started_s; // as in calendar.h; NaN if the clock had no valid time
    record_t *records;
    size_t record_count;
    bool is_intact; // nothing is lost, and the data have their checksum
} deployment_t;

typedef struct {
    arena_t *arena;
    const program_t *program;
    const memory_t *memory;
    bool salvages; // accepts data that fail their checksum
    warnings_t *warnings;
    problem_t *problem;
} decoder_t;

bool deployment_decode(deployment_t *deployment, const decoder_t *decoder);
