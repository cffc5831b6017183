#include "sim/cli/arguments.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/bench/bench.h"
#include "sim/scenario/fields.h"
#include "sim/study/workers.h"

const option_t option_table[OPTION_COUNT] = {
    [OPTION_SET] = {"--set", "PATH=VALUE",
                    "change the scenario, as in subject.heart_rate_bpm=90; may be repeated"},
    [OPTION_WITH] = {"--with", "FILE", "lay this file, such as tuned settings, over the scenario"},
    [OPTION_FIRMWARE] = {"--firmware", "NAME|FILE", "run this firmware instead"},
    [OPTION_BOARD] = {"--board", "NAME|FILE", "use this board, not the one that would be chosen"},
    [OPTION_ONLY] = {"--only", "TRIAL,...", "run only these trials; may be repeated"},
    [OPTION_TRIALS] = {"--trials", "PATH", "add the trial in this file, or those in this folder"},
    [OPTION_BASELINE] = {"--baseline", "FILE", "fail only on what is worse than in this --json"},
    [OPTION_LIBRARIES] = {"--libraries", "DIR", "look for libraries here first; may be repeated"},
    [OPTION_SEED] = {"--seed", "N", "use this seed instead"},
    [OPTION_LOAD] = {"--load", "MEMORY=FILE", "fill a memory from an image; may be repeated"},
    [OPTION_NODE] = {"--node", "NAME",
                     "the node that --firmware, --serial, --gdb and memories are about"},
    [OPTION_SAVE] = {"--save", "MEMORY=FILE",
                     "write a memory's image or a screen's PNG at the end; may be repeated"},
    [OPTION_NO_SHORTCUTS] =
        {"--no-shortcuts", NULL,
         "execute every instruction and compute every block; slower, with the same results"},
    [OPTION_ALLOW_PLUGINS] = {"--allow-plugins", NULL,
                              "compile and run the parts in C that the scenario names"},
    [OPTION_SERIAL] = {"--serial", "FILE", "write the bytes that the first USART sends"},
    [OPTION_LOG] = {"--log", "FILE", "write every event, reading and on/off change as CSV"},
    [OPTION_CSV] = {"--csv", "FILE", "write signals, evenly sampled, as CSV"},
    [OPTION_VCD] = {"--vcd", "FILE", "write signals as a value change dump"},
    [OPTION_SIGNALS] = {"--signals", "A,B,...", "choose the signals of those files"},
    [OPTION_RATE] = {"--rate", "HZ", "how often those sample levels; 1000 by default"},
    [OPTION_JSON] = {"--json", "FILE", "write the result as JSON"},
    [OPTION_JUNIT] = {"--junit", "FILE", "write the result as JUnit XML"},
    [OPTION_HTML] = {"--html", "FILE", "write a report with plots, as one page; needs no display"},
    [OPTION_SCREENSHOT] = {"--screenshot", "FILE",
                           "write the window as a PNG instead of opening it"},
    [OPTION_AT] = {"--at", "SECONDS", "run to this time and pause there"},
    [OPTION_SIZE] = {"--size", "WxH", "the window's size in pixels; 1280x720 by default"},
    [OPTION_SCALE] = {"--scale", "N", "pixels to the point, for a high-resolution display"},
    [OPTION_SPEED] = {"--speed", "N|max", "play at this many times real time"},
    [OPTION_PAUSE_ON_FAILURE] = {"--pause-on-failure", NULL, "stop when the first check fails"},
    [OPTION_PROFILE] = {"--profile", NULL, "show cycles and energy by function; also in --json"},
    [OPTION_GDB] = {"--gdb", "PORT", "wait for avr-gdb on 127.0.0.1; 0 takes a free port"},
    [OPTION_VARY] = {"--vary", "PATH=VALUES",
                     "what to vary, as in subject.heart_rate_bpm=60:180:10; may be repeated"},
    [OPTION_SEEDS] = {"--seeds", "N",
                      "run each scenario with this many seeds in a row; `tune` takes 3 by default"},
    [OPTION_DEAD_SENSOR] = {"--dead-sensor", NULL,
                            "keep the vital signs from the board; a check must then fail"},
    [OPTION_FAIL_ON_WARNING] = {"--fail-on-warning", NULL, "count a scenario that warns as failed"},
    [OPTION_HELD_OUT] = {"--held-out", "PATH",
                         "judge the result on these scenarios, not only on other seeds"},
    [OPTION_BUDGET] = {"--budget", "N", "the most settings to try; by default, 40 for each --vary"},
    [OPTION_MINIMISE] = {"--minimise", "NAME",
                         "aim for the lowest CHECK.FIGURE, not the best score"},
    [OPTION_MAXIMISE] = {"--maximise", "NAME", "aim for the highest"},
    [OPTION_FIND_LIMIT] = {"--find-limit", NULL,
                           "find the value at which the scenario starts to fail"},
    [OPTION_OUT] = {"--out", "PATH", "where to write it; for `grade`, a folder for its scenarios"},
    [OPTION_DRAW] = {"--draw", "PATH=KIND:...",
                     "draw it: uniform, log-uniform or whole:LOW:HIGH, normal:MEAN:SD, choice:A,B"},
    [OPTION_SAMPLES] = {"--samples", "N", "how often to draw, for each point of the grid"},
    [OPTION_DRAW_SEED] = {"--draw-seed", "N", "the seed of the draws; 1 by default"},
    [OPTION_SHARD] = {"--shard", "I/N", "run only part I of N, for `vitalrig merge` to join"},
    [OPTION_JOBS] = {"--jobs", "N", "run this many at once; by default, one for each core"},
    [OPTION_SCHEMA] = {"--schema", NULL, "write the JSON Schema of scenarios and boards"},
    [OPTION_MARKDOWN] = {"--markdown", NULL, "write Markdown, as in the reference page"},
};

static bool is_accepted(uint64_t accepted, int option)
{
    return (accepted >> option & 1) != 0;
}

void options_print_help(FILE *stream, uint64_t accepted)
{
    for (int id = 0; id < OPTION_COUNT; id++) {
        const option_t *option = &option_table[id];
        if (is_accepted(accepted, id)) {
            fprintf(stream, "  %s %-*s %s\n", option->name, 20 - (int)strlen(option->name),
                    option->value ? option->value : "", option->help);
        }
    }
}

static int find_option(const char *name, uint64_t accepted, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    for (int id = 0; id < OPTION_COUNT; id++) {
        if (is_accepted(accepted, id) && choices_match(&choices, option_table[id].name)) {
            return id;
        }
    }
    CHOICES_FAIL(&choices, problem, "unknown option %s", name);
    return -1;
}

static bool read_memory_file(arena_t *arena, int id, const char *value, export_file_t *file,
                             problem_t *problem)
{
    char *path = arena_printf(arena, "%s", value);
    const char *name = strsep(&path, "=");
    *file = export_of_memory(arena, name, path);
    return (path && *path && *file->memory) ||
           FAIL(problem, "%s %s: expected MEMORY=FILE, as in cpu_eeprom=settings.hex",
                option_table[id].name, value);
}

static bool take_value(arguments_t *arguments, int id, const char *value, override_t *overrides,
                       problem_t *problem)
{
    const char *name = option_table[id].name;
    if (id == OPTION_SET) {
        const char *equals = strchr(value, '=');
        if (!equals) {
            return FAIL(problem, "--set %s: expected PATH=VALUE, as in subject.heart_rate_bpm=90",
                        value);
        }
        const char *path = arena_copy(arguments->arena, value, (size_t)(equals - value));
        overrides[arguments->request.override_count++] =
            (override_t){name, path, .value = equals + 1};
        return true;
    }
    if (id == OPTION_VARY) {
        arguments->varied[arguments->varied_count++] = value;
        return true;
    }
    if (id == OPTION_ONLY) {
        arguments->only[arguments->only_count++] = value;
        return true;
    }
    if (id == OPTION_LIBRARIES) {
        arguments->libraries[arguments->library_count++] = value;
        return true;
    }
    if (id == OPTION_LOAD || id == OPTION_SAVE) {
        arguments->values[id] = value;
        export_file_t *file = id == OPTION_LOAD
                                  ? &arguments->loads[arguments->load_count++]
                                  : &arguments->exports.files[arguments->exports.file_count++];
        return read_memory_file(arguments->arena, id, value, file, problem);
    }
    if (id == OPTION_DRAW) {
        arguments->drawn[arguments->drawn_count++] = value;
        return true;
    }
    if (arguments->values[id]) {
        return FAIL(problem, "%s is given twice", name);
    }
    arguments->values[id] = value;
    for (export_kind_t kind = 0; export_kind_names[kind]; kind++) {
        if (strcmp(name + strlen("--"), export_kind_names[kind]) == 0) {
            arguments->exports.files[arguments->exports.file_count++] =
                (export_file_t){kind, .path = value};
        }
    }
    if (id == OPTION_FIRMWARE || id == OPTION_SEED) {
        const char *path = id == OPTION_SEED ? "seed" : "firmware.file";
        overrides[arguments->request.override_count++] = (override_t){name, path, .value = value};
    }
    return true;
}

// Moves `*words` on past a value that is a word of its own.
static bool take_option(arguments_t *arguments, char ***words, uint64_t accepted,
                        override_t *overrides, problem_t *problem)
{
    const char *word = **words;
    size_t name_length = strcspn(word, "=");
    int id = find_option(arena_copy(arguments->arena, word, name_length), accepted, problem);
    if (id < 0) {
        return false;
    }
    const char *value = word[name_length] ? word + name_length + 1 : NULL;
    if (!option_table[id].value) {
        return value ? FAIL(problem, "%s takes no value", option_table[id].name)
                     : take_value(arguments, id, "", overrides, problem);
    }
    if (!value && (*words)[1] && strncmp((*words)[1], "--", 2) != 0) {
        value = *++*words;
    }
    return value && *value
               ? take_value(arguments, id, value, overrides, problem)
               : FAIL(problem, "%s needs %s", option_table[id].name, option_table[id].value);
}

static void aim_firmware_at_node(const arguments_t *arguments, override_t *overrides)
{
    const char *node = arguments->values[OPTION_NODE];
    for (size_t i = 0; node && i < arguments->request.override_count; i++) {
        if (overrides[i].option == option_table[OPTION_FIRMWARE].name) {
            overrides[i].path = arena_printf(arguments->arena, "nodes.%s.firmware.file", node);
        }
    }
}

static void add_loads(arguments_t *arguments, override_t *overrides)
{
    arena_t *arena = arguments->arena;
    const char *option = option_table[OPTION_LOAD].name;
    for (size_t i = 0; i < arguments->load_count; i++) {
        const export_file_t *file = &arguments->loads[i];
        const char *node = file->node ? file->node : arguments->values[OPTION_NODE];
        const char *owner = node ? arena_printf(arena, "nodes.%s.", node) : "";
        overrides[arguments->request.override_count++] =
            (override_t){option, arena_printf(arena, "%sload.%s", owner, file->memory),
                         .value = bench_quote(arena, file->path)}; // lest it be taken for JSON
    }
}

bool arguments_parse(arguments_t *arguments, char **words, uint64_t accepted, problem_t *problem)
{
    size_t word_count = 0;
    while (words[word_count]) {
        word_count++;
    }
    override_t *overrides = ARENA_ARRAY(arguments->arena, override_t, word_count);
    arguments->request.overrides = overrides;
    arguments->varied = ARENA_ARRAY(arguments->arena, const char *, word_count);
    arguments->only = ARENA_ARRAY(arguments->arena, const char *, word_count);
    arguments->libraries = ARENA_ARRAY(arguments->arena, const char *, word_count);
    arguments->operands = ARENA_ARRAY(arguments->arena, const char *, word_count);
    arguments->loads = ARENA_ARRAY(arguments->arena, export_file_t, word_count);
    arguments->exports.files = ARENA_ARRAY(arguments->arena, export_file_t, word_count);
    arguments->drawn = ARENA_ARRAY(arguments->arena, const char *, word_count);

    for (bool options_ended = false; *words; words++) {
        if (options_ended || **words != '-') {
            arguments->operands[arguments->operand_count++] = *words;
        } else if (strcmp(*words, "--") == 0) {
            options_ended = true;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            arguments->wants_help = true;
        } else if (!take_option(arguments, &words, accepted, overrides, problem)) {
            return false;
        }
    }
    aim_firmware_at_node(arguments, overrides);
    add_loads(arguments, overrides);
    arguments->request.overlay_path = arguments->values[OPTION_WITH];
    arguments->request.takes_no_shortcuts = arguments->values[OPTION_NO_SHORTCUTS] != NULL;
    arguments->request.allows_plugins = arguments->values[OPTION_ALLOW_PLUGINS] != NULL;
    arguments->exports.signals = arguments->values[OPTION_SIGNALS];
    arguments->exports.node = arguments->values[OPTION_NODE];
    arguments->exports.rate_hz = EXPORT_RATES.fallback;
    return arguments_number(arguments, OPTION_RATE, EXPORT_RATES, &arguments->exports.rate_hz,
                            problem);
}

bool arguments_number(const arguments_t *arguments, option_id_t option, field_t field,
                      double *number, problem_t *problem)
{
    const char *text = arguments->values[option];
    if (!text) {
        return true;
    }
    const char *name = option_table[option].name;
    const json_t *value = json_parse_option(arguments->arena, text, name, problem);
    json_t as_text = {.kind = JSON_STRING, .text = text, .option = name};
    if (!field_check_number(&field, value ? value : &as_text, problem) || !value) {
        return false;
    }
    *number = value->number;
    return true;
}

bool arguments_whole(const arguments_t *arguments, option_id_t option, double min, double max,
                     size_t *whole, problem_t *problem)
{
    double number = (double)*whole;
    field_t field = {.kind = FIELD_INTEGER, .min = min, .max = max};
    bool ok = arguments_number(arguments, option, field, &number, problem);
    *whole = (size_t)number;
    return ok;
}

bool arguments_jobs(const arguments_t *arguments, size_t *count, problem_t *problem)
{
    *count = workers_core_count();
    return arguments_whole(arguments, OPTION_JOBS, 1, MAX_WORKERS, count, problem);
}

bool arguments_discovery(const arguments_t *arguments, discovery_request_t *request,
                         problem_t *problem)
{
    *request = (discovery_request_t){.request = arguments->request,
                                     .board = arguments->values[OPTION_BOARD],
                                     .libraries = arguments->libraries,
                                     .library_count = arguments->library_count};
    request->request.path = arguments->operands[0];
    return arguments_jobs(arguments, &request->worker_count, problem);
}
