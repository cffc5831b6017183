// usage: describe-vitalrig LIBRARY FORMAT [FILE]
#include <string.h>

#include "models/catalog.h"
#include "packaging/program.h"
#include "sim/cli/commands.h"
#include "sim/document/built_in.h"
#include "sim/document/library.h"
#include "sim/parts/catalog.h"
#include "sim/reference/reference.h"
#include "sim/scenario/action.h"
#include "sim/scenario/quantities.h"

#define MAX_WORDS 8192

static const char **add_words(const char **end, const char *const *words)
{
    while (*words) {
        *end++ = *words++;
    }
    return end;
}

static const char *const *listable_words(arena_t *arena, const char *library)
{
    const char **words = ARENA_ARRAY(arena, const char *, MAX_WORDS);
    const char **end = words;
    for (size_t i = 0; list_built_in_topic(i); i++) {
        *end++ = list_built_in_topic(i);
    }
    for (const topic_t *topic = reference_topics; topic->name; topic++) {
        *end++ = topic->name;
    }
    for (size_t i = 0; block_catalog[i]; i++) {
        *end++ = block_catalog[i]->name;
    }
    for (size_t i = 0; part_catalog[i]; i++) {
        *end++ = part_catalog[i]->name;
    }
    for (size_t i = 0; check_types[i]; i++) {
        *end++ = check_types[i]->name;
    }
    for (size_t i = 0; action_kinds[i].name; i++) {
        *end++ = action_kinds[i].name;
    }
    end = add_words(end, document_sections);
    end = add_words(end, library_names(arena, library, &preset_collection));
    end = add_words(end, library_names(arena, library, &map_collection));
    end = add_words(end, library_names(arena, library, &board_collection));
    end = add_words(end, library_names(arena, library, &firmware_collection));
    add_words(end, built_in_names(arena, library));
    return words;
}

// Those that every scenario has. NULL on failure.
static const char *const *path_words(arena_t *arena, const char *library, problem_t *problem)
{
    document_reader_t documents = {.arena = arena, .library = library};
    const quantities_t *quantities = quantities_read(&documents, NULL, problem);
    if (!quantities) {
        return NULL;
    }
    const char **words = ARENA_ARRAY(arena, const char *, MAX_WORDS);
    const char **end = words;
    for (const char *const *section = document_sections; *section; section++) {
        for (const field_t *key = quantities_keys(arena, quantities, *section); key->name; key++) {
            *end++ = arena_printf(arena, "%s.%s=", *section, key->name);
        }
    }
    add_words(end, (const char *const[]){"duration_s=", "seed=", NULL});
    return words;
}

static bool names_a_file(const char *text)
{
    return strstr(text, "FILE") || strstr(text, "FOLDER") || strstr(text, "DIR");
}

static offer_t offer_for_option(option_id_t id)
{
    const char *value = option_table[id].value ? option_table[id].value : "";
    if (strncmp(value, "PATH=", strlen("PATH=")) == 0) {
        return (offer_t){.list = "paths"};
    }
    if (strstr(value, "SCENARIO") || strcmp(value, "PATH") == 0) {
        return (offer_t){"scenarios", true};
    }
    return (offer_t){id == OPTION_FIRMWARE ? "firmware" : NULL, names_a_file(value)};
}

static offer_t offer_for_command(const command_t *command)
{
    if (command == &list_command || command == &init_command || command == &grade_command) {
        return (offer_t){command == &list_command ? "listable" : "firmware", true};
    }
    return (offer_t){command->options & OPTION_BIT(SET) ? "scenarios" : NULL, true};
}

static program_command_t describe(arena_t *arena, const command_t *command)
{
    program_option_t *options = ARENA_ARRAY(arena, program_option_t, OPTION_COUNT + 1);
    size_t count = 0;
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (command->options >> id & 1) {
            options[count++] = (program_option_t){option_table[id].name, option_table[id].value,
                                                  option_table[id].help, offer_for_option(id)};
        }
    }
    return (program_command_t){command->name, command->operands, command->help,
                               offer_for_command(command), options};
}

int main(int argc, char **argv)
{
    const char *library = argc > 1 ? *++argv : ".";
    arena_t arena = {0};
    size_t count = 0;
    while (commands[count]) {
        count++;
    }
    program_command_t *described = ARENA_ARRAY(&arena, program_command_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        described[i] = describe(&arena, commands[i]);
    }
    problem_t problem;
    const char *const *paths = path_words(&arena, library, &problem);
    if (!paths) {
        fprintf(stderr, "%s\n", problem.message);
        return 1;
    }
    const word_list_t lists[] = {
        {"scenarios", built_in_names(&arena, library)},
        {"firmware", library_names(&arena, library, &firmware_collection)},
        {"listable", listable_words(&arena, library)},
        {"paths", paths},
        {0},
    };
    return program_describe(&arena, &(program_t){"vitalrig", described, lists}, argv + 1);
}
