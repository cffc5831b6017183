#include <string.h>

#include "sim/base/choices.h"
#include "sim/base/file.h"
#include "sim/cli/commands.h"
#include "sim/document/built_in.h"
#include "sim/document/library.h"
#include "sim/grade/trial.h"
#include "sim/image/load.h"
#include "sim/recording/recording.h"
#include "sim/reference/reference.h"
#include "sim/reference/schema.h"
#include "sim/report/console.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/register_map.h"
#include "sim/scenario/setting_notes.h"
#include "sim/scenario/world.h"

#define BARE_BOARD "uno"

typedef struct {
    page_t page;
    scenario_request_t request;
    problem_t *problem;
} listing_t;

// A table of built-in files, each with the text that it has under `key`.
static bool list_files(listing_t *listing, const collection_t *collection, const char **names,
                       const char *key)
{
    page_t *page = &listing->page;
    for (; *names; names++) {
        const char *path = library_path(page->arena, listing->request.library, collection, *names);
        const json_t *file = json_read_file(page->arena, path, listing->problem);
        if (!file) {
            return false;
        }
        const char *text = json_member_text(file, key);
        PAGE_ROW(page, *names, text ? text : "");
    }
    page_end_table(page);
    return true;
}

static const char **names_in(const listing_t *listing, const collection_t *collection)
{
    return library_names(listing->page.arena, listing->request.library, collection);
}

static bool list_described(listing_t *listing, const collection_t *collection, const char *title)
{
    page_heading(&listing->page, 2, title, NULL);
    PAGE_ROW(&listing->page, "Name", "What it is");
    return list_files(listing, collection, names_in(listing, collection), "description");
}

static bool list_boards(listing_t *listing)
{
    return list_described(listing, &board_collection, "Built-in boards");
}

static bool list_presets(listing_t *listing)
{
    return list_described(listing, &preset_collection, "Subject presets");
}

static bool list_maps(listing_t *listing)
{
    return list_described(listing, &map_collection, "Built-in register maps");
}

static bool list_trials(listing_t *listing)
{
    page_t *page = &listing->page;
    trial_list_t list = {0};
    if (!trials_add_built_in(&list, page->arena, listing->request.library, listing->problem)) {
        return false;
    }
    page_heading(page, 2, "Built-in trials", NULL);
    PAGE_ROW(page, "Name", "What it asks");
    for (size_t i = 0; i < list.count; i++) {
        PAGE_ROW(page, list.trials[i]->name, list.trials[i]->question);
    }
    page_end_table(page);
    return true;
}

static bool list_scenarios(listing_t *listing)
{
    page_t *page = &listing->page;
    const char *library = listing->request.library;
    page_heading(page, 2, "Built-in scenarios", "a name goes wherever a scenario's file does");
    PAGE_ROW(page, "Name", "What it shows");
    return list_files(listing, &scenario_collection, built_in_names(page->arena, library), "name");
}

static bool list_settings(listing_t *listing, const char *name)
{
    page_t *page = &listing->page;
    const char *path =
        library_path(page->arena, listing->request.library, &firmware_collection, name);
    const image_t *image = image_load(page->arena, path, listing->problem);
    if (!image) {
        return false;
    }
    page_heading(page, 3, name, arena_printf(page->arena, "for the %s", image->chip));
    reference_print_fields(page, setting_notes_read(page->arena, image));
    return true;
}

static bool list_firmware(listing_t *listing)
{
    page_heading(&listing->page, 2, "Built-in firmware", "its settings go in `firmware.set`");
    const char **name = names_in(listing, &firmware_collection);
    while (*name && list_settings(listing, *name)) {
        name++;
    }
    return *name == NULL;
}

static void list_signal(page_t *page, const signal_t *signal)
{
    static const char *const kinds[] = {"level",    "on/off", "variable",
                                        "readings", "events", "text"};
    PAGE_ROW(page, signal->name, kinds[signal->kind], signal->unit, signal->help);
}

// Those of the scope's own subject and environment.
static void list_groups(page_t *page, const scenario_t *scenario, const scope_t *scope)
{
    const char *group = "";
    for (const definition_t **value = world_by_group(page->arena, scenario->scopes, scope); *value;
         value++) {
        if ((*value)->scope != scope) {
            continue;
        }
        const char *its_group = arena_printf(page->arena, "%s%s%s", scope->name,
                                             *scope->name ? ": " : "", (*value)->quantity->group);
        if (strcmp(group, its_group) != 0) {
            group = its_group;
            page_end_table(page);
            page_heading(page, 3, group, NULL);
            PAGE_ROW(page, "Name", "Kind", "Unit", "Meaning");
        }
        list_signal(page, timeline_signal(scenario->timeline, (*value)->signal));
    }
    page_end_table(page);
}

static bool list_signals_of(listing_t *listing, const char *path, const char *title)
{
    page_t *page = &listing->page;
    listing->request.path = path;
    listing->request.partial = PARTIAL_BOARD;
    scenario_t *scenario = scenario_load(page->arena, &listing->request, listing->problem);
    if (!scenario) {
        return false;
    }
    page_heading(page, 2, arena_printf(page->arena, "Signals of %s", title), NULL);
    PAGE_ROW(page, "Name", "Kind", "Unit", "Meaning");
    size_t count = (size_t)timeline_signal_count(scenario->timeline);
    bool *has_group = ARENA_ARRAY(page->arena, bool, count);
    for (const scope_t *scope = scenario->scopes; scope; scope = scope->next) {
        for (const definition_t *known = scope->definitions; known; known = known->next) {
            has_group[known->signal] = known->quantity != NULL;
        }
    }
    for (signal_id_t id = 0; id < (signal_id_t)count; id++) {
        if (timeline_signal(scenario->timeline, id)->name && !has_group[id]) {
            list_signal(page, timeline_signal(scenario->timeline, id));
        }
    }
    page_end_table(page);
    for (const scope_t *scope = scenario->scopes; scope; scope = scope->next) {
        list_groups(page, scenario, scope);
    }
    return true;
}

static bool list_board_signals(listing_t *listing, const char *name)
{
    const char *path =
        library_path(listing->page.arena, listing->request.library, &board_collection, name);
    return list_signals_of(listing, path, arena_printf(listing->page.arena, "the %s board", name));
}

static bool list_signals(listing_t *listing)
{
    return list_board_signals(listing, BARE_BOARD);
}

static void list_channel(page_t *page, size_t number, const channel_t *channel)
{
    arena_t *arena = page->arena;
    const char *extent = "length not stated";
    if (channel->is_events) {
        extent = arena_printf(arena, "%zu events until %.6g s", channel->count, channel->length_s);
    } else if (channel->length_s > 0) {
        extent = arena_printf(arena, "%.6g Hz for %.9g s", channel->rate_hz, channel->length_s);
    } else if (channel->count > 0) {
        extent = arena_printf(arena, "%zu rows", channel->count);
    } else if (channel->rate_hz > 0) {
        extent = arena_printf(arena, "%.6g Hz", channel->rate_hz);
    }
    PAGE_ROW(page, channel->is_events ? "" : arena_printf(arena, "%zu", number), channel->name,
             channel->unit, extent);
}

static bool list_recording(listing_t *listing, const char *path)
{
    page_t *page = &listing->page;
    warnings_t *warnings = ARENA_NEW(page->arena, warnings_t);
    recording_t recording = {page->arena, listing->problem, warnings, .path = path};
    channels_t channels;
    if (!recording_list(&recording, &channels)) {
        return false;
    }
    console_print_warnings(stderr, warnings);
    page_heading(page, 2, arena_printf(page->arena, "Channels of %s", path), NULL);
    PAGE_ROW(page, "Number", "Name", "Unit", "Holds");
    for (size_t i = 0; i < channels.count; i++) {
        list_channel(page, i + 1, &channels.items[i]);
    }
    page_end_table(page);
    return true;
}

static const struct {
    const char *name;
    bool (*list)(listing_t *listing);
    bool is_in_reference;
} built_ins[] = {
    {"scenarios", list_scenarios, false},
    {"boards", list_boards, true},
    {"presets", list_presets, true},
    {"firmware", list_firmware, true},
    {"maps", list_maps, true},
    {"trials", list_trials, true},
    {"signals", list_signals, true},
};

const char *list_built_in_topic(size_t index)
{
    return index < COUNT_OF(built_ins) ? built_ins[index].name : NULL;
}

// The keys that a preset has, or with NULL the default one. Without `only`, it gives both sections.
static bool list_keys(listing_t *listing, const json_t *preset, const char *only)
{
    document_reader_t documents = {listing->page.arena, .library = listing->request.library};
    const quantities_t *quantities = quantities_read(&documents, preset, listing->problem);
    for (const char *const *section = document_sections; quantities && *section; section++) {
        if (!only || strcmp(only, *section) == 0) {
            reference_print_quantities(&listing->page, quantities,
                                       preset ? preset : documents.default_preset, *section);
        }
    }
    return quantities != NULL;
}

static bool list_topic(listing_t *listing, const topic_t *topic)
{
    page_heading(&listing->page, 2, topic->title, NULL);
    reference_print_topic(&listing->page, topic, NULL);
    return topic->family != FAMILY_OBJECTS || list_keys(listing, NULL, NULL);
}

static bool list_everything(listing_t *listing)
{
    if (listing->page.is_markdown) {
        page_heading(&listing->page, 1, "Reference",
                     "this page is the output of `vitalrig list --markdown`. "
                     "[Scenarios](scenarios.md) explains sources, signals and checks");
    }
    for (const topic_t *topic = reference_topics; topic->name; topic++) {
        if (!list_topic(listing, topic)) {
            return false;
        }
    }
    for (size_t i = 0; i < COUNT_OF(built_ins); i++) {
        if (built_ins[i].is_in_reference && !built_ins[i].list(listing)) {
            return false;
        }
    }
    return true;
}

static bool is_in_collection(const listing_t *listing, const collection_t *collection,
                             choices_t *choices)
{
    const char **name = names_in(listing, collection);
    while (*name && !choices_match(choices, *name)) {
        name++;
    }
    return *name != NULL;
}

static bool list_map(listing_t *listing, const json_t *json, const char *path)
{
    page_t *page = &listing->page;
    const mapped_part_t *part = register_map_read(page->arena, json, listing->problem);
    if (!part) {
        return false;
    }
    page_heading(page, 2, arena_printf(page->arena, "Inputs and signals of %s", path_name(path)),
                 part->map.description);
    PAGE_ROW(page, "Input", "Unit", "Default", "Meaning");
    for (size_t i = 0; part->inputs[i].name; i++) {
        const json_t *source = part->sources[i];
        const char *text = source ? source->text : "required";
        if (source && source->kind == JSON_NUMBER) {
            text = arena_printf(page->arena, "%g", source->number);
        }
        PAGE_ROW(page, part->inputs[i].name, part->inputs[i].unit, text ? text : "",
                 part->inputs[i].help);
    }
    page_end_table(page);
    page_heading(page, 3, "signals", "each goes after the part's name and a dot");
    PAGE_ROW(page, "Name", "Kind", "Unit", "Meaning");
    for (const signal_t *signal = part->type.outputs; signal->name; signal++) {
        list_signal(page, signal);
    }
    page_end_table(page);
    return true;
}

// A file without a processor is taken for a preset.
static bool list_document(listing_t *listing, const char *path)
{
    scenario_request_t request = listing->request;
    request.path = path;
    document_reader_t reader = {.arena = listing->page.arena};
    const json_t *document = document_read(&reader, &request, listing->problem);
    if (document && reader.is_map) {
        return list_map(listing, document, path);
    }
    if (json_member(document, "board") || json_member(document, "nodes")) {
        return list_signals_of(listing, path, path);
    }
    return document && fields_check_keys(document, scenario_fields, NULL, listing->problem) &&
           list_keys(listing, document, NULL);
}

static bool list_path(listing_t *listing, const char *name)
{
    arena_t *arena = listing->page.arena;
    const char *library = listing->request.library;
    if (path_has_extension(built_in_or_file(arena, library, NULL, name), ".json")) {
        return list_document(listing, name);
    }
    bool ok = list_recording(listing, name);
    if (!ok) {
        built_in_suggest(arena, library, name, listing->problem);
    }
    return ok;
}

static bool list_named(listing_t *listing, const char *name)
{
    if (strpbrk(name, "./")) {
        return list_path(listing, name);
    }
    choices_t choices = {.wanted = name};
    for (size_t i = 0; i < COUNT_OF(built_ins); i++) {
        if (choices_match(&choices, built_ins[i].name)) {
            return built_ins[i].list(listing);
        }
    }
    for (const topic_t *topic = reference_topics; topic->name; topic++) {
        if (choices_match(&choices, topic->name)) {
            return list_topic(listing, topic);
        }
        if (reference_print_topic(&listing->page, topic, name)) {
            return true;
        }
    }
    for (const char *const *section = document_sections; *section; section++) {
        if (choices_match(&choices, *section)) {
            return list_keys(listing, NULL, name);
        }
    }
    const collection_t *documents[] = {&preset_collection, &map_collection};
    for (size_t i = 0; i < COUNT_OF(documents); i++) {
        if (is_in_collection(listing, documents[i], &choices)) {
            const char *library = listing->request.library;
            return list_document(listing,
                                 library_path(listing->page.arena, library, documents[i], name));
        }
    }
    // An instrument's board and firmware may share a name.
    bool is_board = is_in_collection(listing, &board_collection, &choices);
    bool is_firmware = is_in_collection(listing, &firmware_collection, &choices);
    if (is_board || is_firmware) {
        return (!is_board || list_board_signals(listing, name)) &&
               (!is_firmware || list_settings(listing, name));
    }
    CHOICES_FAIL(&choices, listing->problem, "nothing to list is called \"%s\"", name);
    problem_append(listing->problem, ", a block, a check, or the path of a scenario or recording");
    return false;
}

static bool list_schema(const arguments_t *arguments, problem_t *problem)
{
    if (arguments->operand_count > 0 || arguments->values[OPTION_MARKDOWN]) {
        return FAIL(problem, "--schema covers every file, and takes no WHAT and no --markdown");
    }
    return schema_write(stdout, arguments->arena, arguments->request.library, problem);
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    if (arguments->values[OPTION_SCHEMA]) {
        return list_schema(arguments, problem) ? STATUS_PASSED : STATUS_BAD_INPUT;
    }
    listing_t listing = {
        .page = {arguments->arena, stdout, .is_markdown = arguments->values[OPTION_MARKDOWN]},
        .request = arguments->request,
        .problem = problem,
    };
    bool ok = arguments->operand_count > 0 || list_everything(&listing);
    for (size_t i = 0; ok && i < arguments->operand_count; i++) {
        ok = list_named(&listing, arguments->operands[i]);
    }
    return ok ? STATUS_PASSED : STATUS_BAD_INPUT;
}

const command_t list_command = {
    .name = "list",
    .operands = "[WHAT...]",
    .help =
        "show scenarios, boards, presets, firmware, trials, signals, fields, blocks,\n"
        "                      parts, maps, map-keys, probes, actions, checks or trial-keys; one "
        "of\n"
        "                      them by name; or what a scenario, preset, map or recording FILE has",
    .options = SCENARIO_OPTIONS | OPTION_BIT(MARKDOWN) | OPTION_BIT(SCHEMA),
    .perform = perform,
};
