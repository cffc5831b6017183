#include "sim/bench/bench.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"
#include "sim/document/merge.h"

// What errors call it.
#define BENCH_NAME "the bench"

// Keys of the board's parts and probes lie this deep, and each of those takes one line.
#define INLINE_DEPTH 3

__attribute__((format(printf, 2, 0))) static json_t *parse(arena_t *arena, const char *format,
                                                           va_list arguments)
{
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0) {
        abort();
    }
    arena_defer(arena, free, text);
    problem_t problem;
    json_t *value = json_parse_option(arena, text, BENCH_NAME, &problem);
    assert(value);
    return value;
}

const json_t *bench_with(arena_t *arena, const json_t *bench, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const json_t *overlay = parse(arena, format, arguments);
    va_end(arguments);
    return bench ? document_merge(arena, bench, overlay) : overlay;
}

const json_t *bench_with_item(arena_t *arena, const json_t *bench, const char *key,
                              const char *format, ...)
{
    const json_t *old = json_member(bench, key);
    json_t *list = json_copy_members(arena, old ? old : &(json_t){.kind = JSON_ARRAY, .key = key});
    json_t **end = &list->first;
    while (*end) {
        end = &(*end)->next;
    }
    va_list arguments;
    va_start(arguments, format);
    *end = parse(arena, format, arguments);
    va_end(arguments);
    json_t *changed = json_copy_members(arena, bench);
    json_put(changed, list);
    return changed;
}

const json_t *bench_with_base(arena_t *arena, const json_t *bench, const char *board)
{
    const json_t *own = json_member(bench, "board");
    const json_t *bases = own->kind == JSON_STRING ? own : json_member(own, "extends");
    bool is_list = bases && bases->kind == JSON_ARRAY;
    const char *names = bench_quote(arena, board);
    for (const json_t *base = is_list ? bases->first : bases; base && base->text;
         base = is_list ? base->next : NULL) {
        names = arena_printf(arena, "%s, %s", names, bench_quote(arena, base->text));
    }
    return bench_with(arena, bench, "{\"board\": {\"extends\": [%s]}}", names);
}

const json_t *bench_with_preset(arena_t *arena, const json_t *bench)
{
    return json_member(json_member(bench, "subject"), "preset")
               ? bench
               : bench_with(arena, bench, "{\"subject\": {\"preset\": \"typical\"}}");
}

static FILE *open_text(char **text, size_t *size)
{
    FILE *stream = open_memstream(text, size);
    if (!stream) {
        abort();
    }
    return stream;
}

const char *bench_quote(arena_t *arena, const char *text)
{
    char *quoted = NULL;
    size_t size = 0;
    FILE *stream = open_text(&quoted, &size);
    write_json_string(stream, text);
    fclose(stream);
    arena_defer(arena, free, quoted);
    return quoted;
}

const char *bench_text(arena_t *arena, const json_t *bench)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_text(&text, &size);
    json_write(stream, bench, INLINE_DEPTH);
    fclose(stream);
    arena_defer(arena, free, text);
    return text;
}

run_t *bench_open(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                  double duration_s, problem_t *problem)
{
    bench = bench_with(arena, bench, "{\"duration_s\": %.17g}", duration_s);
    bench = bench_with_preset(arena, bench);
    scenario_request_t whole = *request;
    whole.path = BENCH_NAME;
    whole.text = bench_text(arena, bench);
    whole.partial = PARTIAL_NONE;
    run_t *run = run_open(arena, &whole, NULL, problem);
    // Nobody can look at the bench's lines, and the firmware's own errors need no key.
    int length = 0;
    if (!run && sscanf(problem->message, BENCH_NAME ":%*[0-9]: %nfirmware.file: %n", &length,
                       &length) >= 0) {
        memmove(problem->message, problem->message + length, strlen(problem->message + length) + 1);
    }
    return run;
}

const json_t *bench_board(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                          problem_t *problem)
{
    scenario_request_t whole = {BENCH_NAME, bench_text(arena, bench), .library = request->library};
    const json_t *document = document_read(&(document_reader_t){.arena = arena}, &whole, problem);
    if (document && !json_member(document, "board")) {
        problem_set(problem, "%s: has no \"board\"", request->path);
    }
    return json_member(document, "board");
}
