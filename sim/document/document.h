// Puts a scenario together from its files: what it extends, its board, its subject's preset and
// the changes from the command line. The result is one object, which has not been validated.
#pragma once

#include "sim/document/override.h"

#define FORMAT_VERSION 1
#define MAX_DOCUMENT_NODES 32

// Which files that are not whole scenarios are accepted.
typedef enum {
    PARTIAL_NONE,
    PARTIAL_BOARD,
    PARTIAL_ANY, // also those that are there only to be extended
} partial_t;

typedef struct {
    const char *path;
    const char *text;         // stands in for the file at `path`, unless it is NULL
    const char *library;      // the folder of built-in boards and firmware
    const char *overlay_path; // a file to lay over the scenario before the overrides, or NULL
    const override_t *overrides;
    size_t override_count;
    partial_t partial;
    bool takes_no_shortcuts;
    bool allows_plugins;          // only the command line or the calling program may set it
    struct sketch_memo *sketches; // for many loads of the same sketches; may be NULL
    json_t *json; // stands in for the file as `text` does, and is changed by the reading
} scenario_request_t;

// The request with more overrides after its own.
scenario_request_t request_with(arena_t *arena, scenario_request_t request,
                                const override_t *overrides, size_t count);

// The files that a run reads, so that it never writes over one.
typedef struct input_file {
    const char *path;
    struct input_file *next;
} input_file_t;

// Initialise with the arena alone.
typedef struct {
    arena_t *arena;
    const char *library;
    const char *top_text; // the request's, until it has been read
    input_file_t *inputs;
    struct used_preset *presets;
    // Read once. Its declarations are kept apart, so that a document has only those of other files.
    json_t *default_preset;
    const json_t *built_in_declare;
    size_t base_count;
    bool is_board, is_map, is_trial; // the file that was asked for is one
} document_reader_t;

// A file is a board, a map or a trial if it has one of those keys and none of a scenario. Each ends
// with NULL.
extern const char *const document_board_keys[];
extern const char *const document_map_keys[];
extern const char *const document_trial_keys[];
extern const char *const document_scenario_keys[];

// "subject" and "environment". Ends with NULL.
extern const char *const document_sections[];

// Does nothing the second time.
bool document_read_default_preset(document_reader_t *reader, problem_t *problem);

void document_note_input(document_reader_t *reader, const char *path);
bool document_has_input(const document_reader_t *reader, const char *path);

// What lies under the node of this name, or with "" under the scenario.
const json_t *document_preset(const document_reader_t *reader, const char *node);

// A register map from a built-in name, a path or an object, laid over whatever it extends.
json_t *document_read_map(document_reader_t *reader, const json_t *value, problem_t *problem);

// A board's file gives a scenario that has only that board, and a map's or a trial's gives that.
json_t *document_read(document_reader_t *reader, const scenario_request_t *request,
                      problem_t *problem);

// Its first step: the scenario's own files and the overlay, with boards and presets still by name.
json_t *document_read_files(document_reader_t *reader, const scenario_request_t *request,
                            problem_t *problem);
