#include "sim/scenario/outputs.h"

#include <string.h>

#include "models/catalog.h"
#include "sim/scenario/loader.h"

// Building the block adds all of its outputs.
static signal_id_t build_output(loader_t *loader, const definition_t *definition)
{
    signal_id_t block = names_find(loader, definition->block, definition->json);
    if (block == NO_SIGNAL) {
        return NO_SIGNAL;
    }
    signal_id_t signal = timeline_find(loader->timeline, definition->full_name);
    if (timeline_signal(loader->timeline, block)->role == ROLE_TRUTH) {
        timeline_mark_truth(loader->timeline, signal);
    }
    return signal;
}

const block_type_t *type_of_block(const json_t *source)
{
    const char *name = json_member_text(source, "type");
    return name ? block_type_named(name) : NULL;
}

const output_t *outputs_of(const json_t *source)
{
    const block_type_t *type = type_of_block(source);
    return type ? type->more_outputs : NULL;
}

definition_t output_definition(const char *name, const json_t *source, const char *block,
                               const output_t *output)
{
    return (definition_t){name, source, .build = build_output, .block = block, .output = output};
}

bool outputs_declare(loader_t *loader, const json_t *block)
{
    for (const output_t *output = outputs_of(block); output && output->name; output++) {
        const char *name = arena_printf(loader->arena, "%s.%s", block->key, output->name);
        if (!names_check_new(loader, name, block)) {
            return false;
        }
        names_declare(loader, output_definition(name, block, block->key, output));
    }
    return true;
}

static const char *declared_name(const loader_t *loader, const char *block, const output_t *output)
{
    for (const definition_t *known = loader->scope->definitions; known; known = known->next) {
        if (known->output == output && strcmp(known->block, block) == 0) {
            return known->full_name;
        }
    }
    return NULL;
}

void outputs_add(loader_t *loader, const block_type_t *type, const char *block)
{
    for (const output_t *output = type->more_outputs; output && output->name; output++) {
        timeline_add_signal(loader->timeline,
                            (signal_t){declared_name(loader, block, output), output->unit,
                                       output->help, .kind = output->kind});
    }
}
