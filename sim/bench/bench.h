// Changes and runs a bench: a scenario without a subject, a duration or checks, whose paths are
// absolute. No function here changes the bench that it is given.
#pragma once

#include "sim/runner/run.h"

// The bench with an object laid over it, as by "extends". `bench` may be NULL. The format must give
// JSON, so text from outside goes through bench_quote():
//     bench_with(arena, bench, "{\"board\": {\"probes\": {\"bpm\": {\"serial\": %s}}}}", quoted)
const json_t *bench_with(arena_t *arena, const json_t *bench, const char *format, ...)
    PRINTF_LIKE(3);

// With one more item in a list of its own, such as "actions" or "expect".
const json_t *bench_with_item(arena_t *arena, const json_t *bench, const char *key,
                              const char *format, ...) PRINTF_LIKE(4);

// With another board under its own. It gains that one's blocks, parts and pins, and keeps its chip.
const json_t *bench_with_base(arena_t *arena, const json_t *bench, const char *board);

// With the preset `typical`, unless it has another.
const json_t *bench_with_preset(arena_t *arena, const json_t *bench);

// As a JSON string, with its quotes.
const char *bench_quote(arena_t *arena, const char *text);

// As the contents of a file.
const char *bench_text(arena_t *arena, const json_t *bench);

// Opens the bench as a run in `arena`, with the preset `typical` unless it has been given another.
// `request` gives all but the file: the library, the changes and the memo of sketches.
run_t *bench_open(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                  double duration_s, problem_t *problem);

// The bench's board, with all that it extends. NULL only for bad input.
const json_t *bench_board(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                          problem_t *problem);
