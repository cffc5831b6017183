// A key of the subject or environment either has an effect, or draws a warning.
#include "models/catalog.h"
#include "sim/scenario/fields.h"
#include "tests/support/support.h"

SCRATCH_SUITE(reach);

static const char *warnings_of(const scenario_t *scenario)
{
    const char *all = "";
    for (size_t i = 0; i < scenario->warnings.count; i++) {
        all = TEXT("%s%s\n", all, scenario->warnings.messages[i]);
    }
    return all;
}

static const char *warnings_on(const char *board, const char *keys)
{
    return warnings_of(load(TEXT("{" IDLE "'duration_s': 9, 'board': '%s', %s}", board, keys)));
}

Test(reach, the_warning_names_the_key_and_the_board)
{
    assert_contains(warnings_on("respiration-node", "'subject': {'spo2_pct': 80}"),
                    "s.json:1: subject.spo2_pct: this reaches no pin, part or check on the board "
                    "\"respiration-node\"");
    assert_contains(warnings_on("uno", "'subject': {'pulse': {'delay_s': 0.1}}"),
                    "subject.pulse.delay_s: this reaches no");
    cr_assert_str_empty(warnings_on("uno-pulse-sensor", "'subject': {'pulse': {'delay_s': 0.1}}"));
}

Test(reach, bases_overlays_and_options_count_but_presets_do_not)
{
    write_json("base.json", "{'subject': {'g_suit': true}}");
    write_json("over.json", "{'environment': {'hum_v': 1}}");
    write_json("body.json", "{'subject': {'heart_rate_bpm': 50}}");
    write_json("s.json", "{" IDLE "'extends': 'base.json', 'board': 'uno', 'duration_s': 0.01,"
                         " 'subject': {'preset': 'body.json', 'breath_rate_bpm': 14}}");
    result_t result = shell("vitalrig run s.json --with over.json --set subject.spo2_pct=90");
    cr_assert_eq(result.status, 0);
    assert_contains(result.err, "base.json:1: subject.g_suit: ");
    assert_contains(result.err, "over.json:1: environment.hum_v: ");
    assert_contains(result.err, "--set subject.spo2_pct: ");
    cr_assert_eq(count_occurrences(result.err, "warning"), 3, "%s", result.err);
}

#define SET(signal, to)                                                                            \
    "'actions': [{'action': 'set', 'at_s': 1, 'signal': '" signal "', 'to': " to "}]"

Test(reach, neither_an_action_nor_a_lane_is_an_effect)
{
    assert_contains(warnings_on("uno-pulse-sensor",
                                SET("subject.feather_od", "1") ", 'view': {'lanes': "
                                                               "['subject.feather_od']}"),
                    "actions[0]: subject.feather_od reaches no");
    cr_assert_str_empty(warnings_on("uno-pulse-sensor", SET("subject.heart_rate_bpm", "90")));
}

Test(reach, a_key_that_waits_for_another_is_in_vain_until_that_changes)
{
    const char *board = "uno-pulse-sensor";
    assert_contains(warnings_on(board, "'environment': {'mains_hz': 50}"), "mains_hz");
    cr_assert_str_empty(warnings_on(board, "'environment': {'mains_hz': 50, 'hum_v': 0.01}"));
    cr_assert_str_empty(
        warnings_on(board, "'environment': {'mains_hz': 50}, " SET("environment.hum_v", "1")));
    assert_contains(warnings_on("gloc-detector", "'subject': {'g_suit': true}"), "g_suit");
    cr_assert_str_empty(
        warnings_on("gloc-detector", "'subject': {'g_suit': true}, 'environment': {'gz': 5}"));
}

Test(reach, a_key_of_one_rhythm_is_in_vain_in_the_others)
{
    const struct {
        const char *key;
        const char *warns_in;
    } cases[] = {
        {"'heart_variation_pct': 20", "atrial_fibrillation"},
        {"'early_beats_pct': 40", "atrial_fibrillation bigeminy"},
        {"'beat': {'fibrillation_variation_pct': 10}", "sinus bigeminy"},
    };
    const char *const rhythms[] = {"sinus", "atrial_fibrillation", "bigeminy"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (size_t k = 0; k < COUNT_OF(rhythms); k++) {
            const char *subject = TEXT("'subject': {'rhythm': '%s', %s}", rhythms[k], cases[i].key);
            cr_assert_eq(!*warnings_on("uno-pulse-sensor", subject),
                         !strstr(cases[i].warns_in, rhythms[k]), "%s", subject);
            cr_assert_str_empty(
                warnings_on("uno-pulse-sensor", TEXT("%s, " SET("subject.rhythm", "1"), subject)));
        }
    }
}

Test(reach, an_input_reaches_only_the_outputs_that_it_bears_on)
{
    const char *keys = SET("subject.spo2_pct", "80") ", 'expect': [{'check': 'range', 'signal':"
                                                     " 'subject.%s', 'min': 0}]";
    assert_contains(warnings_on("uno", TEXT(keys, "skin_flow")), "subject.spo2_pct");
    cr_assert_str_empty(warnings_on("uno", TEXT(keys, "tissue_saturation_pct")));
}

Test(reach, the_truth_of_a_check_counts_and_so_does_what_pauses_it)
{
    cr_assert_str_empty(warnings_on(
        "uno", "'subject': {'breath_rate_bpm': 9, 'apnoea': true}, 'expect': [{'check': 'tracks',"
               " 'signal': 'D2', 'truth': 'subject.breath_rate_bpm', 'max_mae': 1}]"));
}

Test(reach, a_shared_key_need_reach_only_one_node)
{
    const char *json = "{'duration_s': 1, 'subject': {'heart_rate_bpm': 90}, 'nodes': {"
                       "'a': {" IDLE "'board': 'uno', 'subject': {'spo2_pct': 90}},"
                       "'b': {" IDLE "'board': '%s', 'subject': {'breath_rate_bpm': 14}}}}";
    const scenario_t *scenario = load(TEXT(json, "uno-max30102"));
    cr_assert_eq(scenario->warnings.count, 1, "%s", warnings_of(scenario));
    assert_contains(warnings_of(scenario),
                    "nodes.a.subject.spo2_pct: this reaches no pin, part or check on the board "
                    "\"uno\"");
    assert_contains(warnings_of(load(TEXT(json, "uno"))), ": subject.heart_rate_bpm: this");
}

#define MAX_SINKS 32
#define SAMPLE_COUNT 600

// What the pins and the parts are given.
typedef struct {
    bool has_warned;
    double levels[SAMPLE_COUNT][MAX_SINKS];
} inputs_t;

// The firmware's pins all go high, which switches on whatever they power.
static bool record(const char *board, const char *key, inputs_t *inputs)
{
    write_json("s.json",
               TEXT("{" IDLE "'duration_s': 9, 'board': {'extends': '%s', 'step_s': 0.01}%s}",
                    board, key));
    arena_t arena = {0};
    problem_t problem;
    scenario_request_t request = {.path = "s.json", .library = BUILD_DIR};
    scenario_t *scenario = scenario_load(&arena, &request, &problem);
    if (!scenario) {
        arena_release(&arena);
        return false;
    }
    inputs->has_warned = strstr(warnings_of(scenario), "reaches no pin") != NULL;

    timeline_t *timeline = scenario->timeline;
    signal_id_t sinks[MAX_SINKS];
    size_t count = 0;
    timeline_skip_unwanted(timeline);
    timeline_start(timeline);
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        if (timeline_has_use(timeline, id, USE_WANTED) && !timeline_is_constant(timeline, id)) {
            cr_assert_lt(count, MAX_SINKS);
            sinks[count++] = id;
        }
        if (signal->kind == SIGNAL_SWITCH && timeline_has_use(timeline, id, USE_FEEDS_BLOCKS) &&
            signal->role != ROLE_TRUTH && !timeline_block_of(timeline, id)) {
            timeline_set(timeline, id, 0, 1);
        }
    }
    for (int64_t i = 0; i < SAMPLE_COUNT; i++) {
        int64_t time_ns = i * 13700000;
        timeline_advance(timeline, time_ns);
        for (size_t j = 0; j < count; j++) {
            inputs->levels[i][j] = timeline_level(timeline, sinks[j], time_ns);
        }
    }
    arena_release(&arena);
    return true;
}

static double largest_change(const inputs_t *one, const inputs_t *other)
{
    double largest = 0;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        for (size_t j = 0; j < MAX_SINKS; j++) {
            double level = one->levels[i][j];
            largest = fmax(largest, fabs(other->levels[i][j] - level) / fmax(fabs(level), 1e-6));
        }
    }
    return largest;
}

// Far from what any preset has.
static double another_value(const field_t *field)
{
    if (field->is_on_off || field->choices) {
        return field->fallback != 1;
    }
    return field->min + 0.61 * (field->max - field->min);
}

// A block's deadlines move the steps of all, and so move other levels by a little.
#define STEPPING_ERROR 0.01

static void try_keys(const char *board, const char *section)
{
    // It may have no episode in so short a time.
    const char *const dormant = "jaw_clenches_per_min";
    inputs_t *usual = ARENA_NEW(test_arena(), inputs_t), *other = ARENA_NEW(test_arena(), inputs_t);
    cr_assert(record(board, "", usual));
    size_t counts[2] = {0};
    for (const field_t *field = built_in_keys(section); field->name; field++) {
        const char *key = TEXT(", '%s': {'%s': %g}", section, field->name, another_value(field));
        // A number cannot stand for a block whose further outputs the preset uses.
        if (!field_has_range(field) || !record(board, key, other)) {
            continue;
        }
        double change = largest_change(usual, other);
        counts[other->has_warned]++;
        if (other->has_warned) {
            cr_expect_lt(change, STEPPING_ERROR, "a false warning on %s%s", board, key);
        } else {
            cr_expect(change > 1e-9 || strstr(dormant, field->name), "nothing on %s%s", board, key);
        }
    }
    cr_assert(counts[false] > 0 && counts[true] > 0);
}

// The other boards show nothing until firmware flashes their LEDs.
Test(reach, every_key_changes_an_input_or_draws_a_warning_and_never_both)
{
    static const char *const boards[] = {"uno-pulse-sensor", "uno-max30102", "gloc-detector",
                                         "respiration-node", "respiration-node-chest"};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        try_keys(boards[i], "subject");
        try_keys(boards[i], "environment");
    }
}

static bool has_name(const block_type_t *type, const char *name, bool is_output)
{
    for (int i = 1; is_output && i < block_output_count(type); i++) {
        if (strcmp(type->more_outputs[i - 1].name, name) == 0) {
            return true;
        }
    }
    return is_output ? strcmp(name, "main") == 0 : fields_find(type->fields, name) != NULL;
}

Test(reach, marks_name_what_their_blocks_have)
{
    for (const block_type_t *const *type = block_catalog; *type; type++) {
        for (const field_t *field = (*type)->fields; field->name; field++) {
            for (int is_output = 0; is_output < 2; is_output++) {
                const char *mark = is_output ? field->spares : field->needs;
                for (char *rest = mark ? TEXT("%s", mark) : NULL; rest;) {
                    const char *name = strsep(&rest, " ");
                    cr_assert(has_name(*type, name, is_output), "%s: %s", (*type)->name, name);
                }
            }
        }
    }
}
