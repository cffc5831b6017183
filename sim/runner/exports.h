// The files that a run writes.
#pragma once

#include "sim/base/output.h"
#include "sim/probes/profile.h"
#include "sim/report/outcome.h"

typedef enum {
    EXPORT_SERIAL,
    EXPORT_LOG,
    EXPORT_CSV,
    EXPORT_VCD,
    EXPORT_JSON,
    EXPORT_JUNIT,
    EXPORT_HTML,
    EXPORT_MEMORY,
} export_kind_t;

// By kind, and ending with NULL.
extern const char *const export_kind_names[];

#define EXPORT_RATES ((field_t){.unit = "Hz", .min = 1e-6, .max = 1e7, .fallback = 1000})

// One file that is asked for.
typedef struct {
    export_kind_t kind;
    const char *path;
    const char *memory;
    const char *node; // whose memory; NULL for that of the request
} export_file_t;

// `name` is MEMORY or NODE.MEMORY.
export_file_t export_of_memory(arena_t *arena, const char *name, const char *path);

typedef struct {
    export_file_t *files;
    size_t file_count;
    const char *signals; // of the log, the table and the dump; NULL for the usual ones
    double rate_hz;      // at which those sample levels
    const char *node;    // whose serial port or memory; may be NULL where there is only one
    bool runs_again;     // from the same files, as in the viewer
    const char *asker;   // names the request in errors; NULL for the options of the command line
} export_request_t;

// Zero-initialise before use.
typedef struct {
    outputs_t outputs;
    struct export *first;
    bool samples_levels;
} exports_t;

// Opens a file, unless the scenario reads it.
FILE *exports_open_file(outputs_t *outputs, const scenario_t *scenario, const char *path,
                        const char *asker, problem_t *problem);

// Opens more files before the run starts, so that a bad path is refused in time.
bool exports_add(exports_t *exports, const export_request_t *request, scenario_t *scenario,
                 problem_t *problem);

// Whether every write so far has succeeded.
bool exports_are_healthy(const exports_t *exports, problem_t *problem);

// Writes the results, and puts all the files in their places. `profile` may be NULL.
bool exports_finish(exports_t *exports, const scenario_t *scenario, const outcome_t *outcome,
                    const profile_t *profile, problem_t *problem);
