// The further outputs of blocks that have several, and the names of their signals.
#pragma once

#include "sim/scenario/names.h"

// NULL unless the source is a block of a known type.
const block_type_t *type_of_block(const json_t *source);

// Those of `source`, if it is a block that has any; or else NULL.
const output_t *outputs_of(const json_t *source);

// `block` is the name under which the source itself is declared.
definition_t output_definition(const char *name, const json_t *source, const char *block,
                               const output_t *output);

// Declares those of a board's block, each as BLOCK.OUTPUT.
bool outputs_declare(loader_t *loader, const json_t *block);

// Adds their signals, in order. Those of a block that is written in place have no names.
void outputs_add(loader_t *loader, const block_type_t *type, const char *block);
